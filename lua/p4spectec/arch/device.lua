-- The inside of a switch: an instantiated program, an architecture, and the current store.
--
-- All that changes lives in the store, an immutable value. `device.store` is the store that Lua
-- works on now: the switch's between blocks, and the caller's while an extern runs. So the same
-- objects serve the control plane and the externs, and backtracking undoes an extern's effects.
--
-- That store is often in `device.box`, which the next change refills. To keep one, `save` it.

local core = require "p4spectec.core"
local call = require "p4spectec.arch.call"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local DEFAULT_BLOCK_LIMIT = 20000
local NOTHING = {}

local copy_fields = core.copy_fields

---@class p4spectec.Device
---@field program table
---@field instance p4spectec.Instance
---@field architecture p4spectec.Architecture
---@field externs p4spectec.Externs
---@field machine p4spectec.Machine
---@field journal? p4spectec.Journal of the last packet
---@field resending? p4spectec.Journal while a packet is sent again for its trace
---@field unused_stamp integer|false on which no extern has been called yet
---@field store userdata
---@field box userdata
---@field before_packet userdata this and the next are boxes for the store, to undo a change
---@field before_entry userdata
---@field fields table of the current packet, as they were when the block that is running began
---@field earlier_fields table of the packet before it, to undo a failure
---@field packet_in_store? boolean whether externs have since changed some, in the space "packet"
---@field may_have_messages? boolean whether it has ever had one
---@field hits table<string, integer> by the name of an extern, the entry that its table last hit
---@field initial userdata the store of a fresh switch
---@field switch p4spectec.Switch
---@field outputs? p4spectec.Output[] while a packet is inside
---@field block_kind? "parser"|"control" of the block that was last applied
---@field in_block? "parser"|"control" the same, from the block's first call of Lua to its end
local Device = {}
Device.__index = Device

local function host_of(device, options)
  local architecture = device.architecture
  return {
    whole_bytes = architecture.whole_bytes,
    invalidate_member_only = architecture.invalidate_member_only,
    max_steps = options.max_steps,
    traces = options.trace,
    call = call.dispatcher(device),
    watch_tables = architecture.applied ~= nil,
    table_applied = call.table_watcher(device),
    indirect_action = function(...)
      return call.indirect_action(device, ...)
    end,
    unspecified = architecture.unspecified and function(blank)
      return architecture.unspecified(values.kind(blank), values.width(blank))
    end,
  }
end

local function blocks_of(package, prefix, found)
  for _, name in ipairs(package.parameter_names) do
    local object = package.blocks[name]
    if object and object.kind == "package" then
      blocks_of(object, prefix .. name .. ".", found)
    elseif object and object.parameters then
      local positions = {}
      for position, parameter in ipairs(package.signatures[name]) do
        positions[parameter], positions[position] = position, position
      end
      found[#found + 1] =
        { name = prefix .. name, object = object, positions = positions, places = {} }
      found[prefix .. name] = found[#found]
    end
  end
  return found
end

---@param parts { program: table, instance: table, architecture: table, externs: table }
---@param options p4spectec.SwitchOptions
---@return p4spectec.Device
function Device.new(parts, options)
  local self = setmetatable(parts, Device)
  self.max_blocks = options.max_blocks or DEFAULT_BLOCK_LIMIT
  self.blocks = blocks_of(self.instance.main, "", {})
  self.listings, self.faces, self.by_kind = {}, {}, {}
  self.prepared, self.fields, self.earlier_fields, self.hits = {}, {}, {}, {}
  self.machine, self.store = self.instance:machine(host_of(self, options))
  self.box, self.before_packet, self.before_entry = self:save(), self:save(), self:save()
  if options.seed then self:write("switch", "random", options.seed) end
  return self
end

---The current store, to keep.
---@return p4spectec.Store
function Device:save()
  return core.boxes.copy(self.store)
end

-- Cells

---@param space string
---@param key string|integer
function Device:read(space, key)
  return self.machine:read(self.store, space, key)
end

---@param space string
---@param key string|integer
---@param data any plain data, or nil to erase the cell
function Device:write(space, key, data)
  self.store = self.machine:write(self.store, space, key, data, self.box)
end

---@param space string
function Device:clear(space)
  self.store = self.machine:clear(self.store, space, self.box)
end

---@param space string
---@return table
function Device:cells(space)
  return self.machine:cells(self.store, space)
end

local function cell_key(key)
  if type(key) == "string" or math.type(key) == "integer" then return key end
  misuse.raise("a key of state must be a string or an integer, not %s", misuse.shown(key))
end

---A table whose fields are the cells of a space.
---@param space string
---@return table
function Device:proxy(space)
  return setmetatable({}, {
    __index = function(_, key)
      return self:read(space, cell_key(key))
    end,
    __newindex = function(_, key, data)
      self:write(space, cell_key(key), variable.plain(data))
    end,
    __pairs = function()
      return next, self:cells(space)
    end,
  })
end

-- The current packet. The rules cannot backtrack beyond the start of a block, so only what changes
-- inside one has to be in the store.

local function set_field(self, key, data)
  local is_table = type(data) == "table"
  if is_table then data = variable.plain(data) end
  if self.in_block then
    self:write("packet", key, { data })
    self.packet_in_store = true
  else
    self.fields[key] = data
  end
  if is_table or self.in_block then self.packet_access.__index = self.read_field end
end

---Moves what externs have written about the packet out of the store, as their block has ended.
function Device:take_packet_from_store()
  for key, cell in pairs(self:cells "packet") do
    self.fields[key] = cell[1]
  end
  self:clear "packet"
  self.packet_in_store = false
end

---Replaces the packet's fields, and forgets which entries it has hit.
---@param given table
function Device:begin_packet(given)
  local fields = self.fields
  if self.has_hits then
    copy_fields(self.hits, NOTHING)
    self.has_hits = false
  end
  if not self.in_block and copy_fields(fields, given) then
    self.packet_access.__index = fields
    return
  end
  given = variable.plain(misuse.expect(given, "table", "the fields"))
  if self.in_block then self:clear "packet" end
  for key in next, fields do
    set_field(self, key, nil)
  end
  for key, data in next, given do
    set_field(self, key, data)
  end
end

---@param fields table as they were earlier
function Device:restore_packet(fields)
  copy_fields(self.fields, fields)
  self.packet_access.__index = self.read_field
end

---Lua reads the fields directly, until one of them is in the store or is a table to be copied.
---@return table proxy of the current packet's fields
function Device:packet_proxy()
  function self.read_field(_, key)
    local cell = self.packet_in_store and key ~= nil and self:read("packet", key)
    if cell then return cell[1] end
    return variable.plain(self.fields[key])
  end
  self.packet_access = {
    __index = self.fields,
    __newindex = function(_, key, data)
      set_field(self, cell_key(key), data)
    end,
  }
  return setmetatable({}, self.packet_access)
end

---Notes that a store from the journal may have what an extern wrote about the packet.
function Device:doubt_packet()
  self.packet_in_store, self.packet_access.__index = true, self.read_field
end

---Adds an event to the trace.
---@param event table
function Device:record(event)
  self.store = self.machine:note(self.store, event)
end

-- The program's objects

---The objects of one kind under distinct names, in an array and by their ids.
---@param kind "table"|"value_set"|"extern"
---@return { name: string, object: table }[]
function Device:listing(kind)
  if not self.listings[kind] then
    local listing, distinct = {}, names.distinguisher()
    for index, object in ipairs(self.instance:list(kind)) do
      listing[index] = { name = distinct(object.name), object = object }
      listing[object.id] = listing[index]
    end
    self.listings[kind] = listing
  end
  return self.listings[kind]
end

---A parser or control that was given to `main`, by the path of package parameters to it.
---@param path string
---@return { name: string, object: table, positions: table<string|integer, integer> }
function Device:block(path)
  return self.blocks[path]
    or misuse.raise("%s", names.unknown(self.blocks, tostring(path), "block", "`main`"))
end

-- Running blocks

---@param kind "failure"|"error"
---@param position integer?
---@param message string
---@return p4spectec.SwitchFailure
function Device:failure(kind, position, message)
  return failure.new(kind, message, self.program:place(position) or { file = self.program.path })
end

---Turns a failure of the rules into one that a user of the switch can read. No well-typed program
---may get stuck, so that is never a verdict on the program, unless the rule that failed has words
---for it: a parameter may turn out to make a program illegal, as by a negative shift.
---@return p4spectec.SwitchFailure
function Device:explain(stop)
  if failure.is(stop.cause) then return stop.cause end
  interruption.pass(stop.cause)
  local explained = self.program:_diagnose(stop)
  local frame = explained.derivation[#explained.derivation]
  if explained.kind == "failure" and not (frame and self.program.spec:_hints(frame.name).error) then
    local message = "evaluation is stuck in `%s`, which is a fault of the rules: %s"
    explained.kind = "error"
    explained.message = message:format(frame and frame.name or "the block", explained.message)
  end
  return explained
end

return Device
