-- The handles by which BMv2's commands name the entries of one table.
--
-- An entry takes the lowest free slot. Its handle is that slot, and above it how often the slot has
-- been freed: after `table_delete t 0`, the next entry has the handle 16777216. Entries that came
-- in another way get their slots when a handle is first needed, oldest first.

local SLOT_BITS = 24

---@class p4spectec.Handles
---@field object p4spectec.Table
---@field slots { id: integer?, version: integer }[] from 1
---@field entries table<integer, p4spectec.TableEntry> by their ids
---@field free integer no slot below it is free
local Handles = {}
Handles.__index = Handles

local function saved(object)
  return object._device:proxy "entry handles"
end

local function release(self, position)
  self.slots[position] = { version = (self.slots[position].version + 1) & 0xff }
  self.free = math.min(self.free, position)
end

---@param object p4spectec.Table
---@return p4spectec.Handles
function Handles.of(object)
  local slots, entries, placed = saved(object)[object.name] or {}, object:entries(), {}
  local self = setmetatable({ object = object, slots = slots, entries = {}, free = 1 }, Handles)
  for _, entry in ipairs(entries) do
    self.entries[entry.id] = entry
  end
  for position, slot in ipairs(slots) do
    if self.entries[slot.id] then
      placed[slot.id] = true
    elseif slot.id then
      release(self, position)
    end
  end
  for _, entry in ipairs(entries) do
    if not placed[entry.id] then self:add(entry.id, entry) end
  end
  return self
end

---@param id integer
---@param entry p4spectec.TableEntry
function Handles:add(id, entry)
  while self.slots[self.free] and self.slots[self.free].id do
    self.free = self.free + 1
  end
  local slot = self.slots[self.free] or { version = 0 }
  slot.id, self.slots[self.free], self.entries[id] = id, slot, entry
end

local function position_of(handle)
  return handle % (1 << SLOT_BITS) + 1
end

---@param handle p4spectec.Number
---@return integer? id
---@return p4spectec.TableEntry? entry
function Handles:find(handle)
  local slot = type(handle) == "number" and self.slots[position_of(handle)]
  if slot and slot.version == handle >> SLOT_BITS then return slot.id, self.entries[slot.id] end
end

---@param handle integer
function Handles:delete(handle)
  release(self, position_of(handle))
end

function Handles:clear()
  self.slots, self.free = {}, 1
end

---Keeps the slots in the switch, for the next file.
function Handles:save()
  saved(self.object)[self.object.name] = self.slots
end

return Handles
