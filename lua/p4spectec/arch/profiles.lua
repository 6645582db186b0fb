-- Action profiles and selectors. A member is an action with its arguments, and a group is a set of
-- members. Both are cells, by their ids, and the entries of tables refer to them.

local actions = require "p4spectec.arch.actions"
local failure = require "p4spectec.base.failure"
local json = require "p4spectec.base.json"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"

local profiles = {}

---@class p4spectec.ActionProfile: p4spectec.Extern
---@field has_selector boolean
---@field tables p4spectec.Table[] those that it implements
---@field actions p4spectec.Action[] of all those tables
local Profile = { __name = "p4spectec.action_profile" }
Profile.__index = Profile

---@alias p4spectec.Member { id: integer?, action: string, args: table? }
---@alias p4spectec.Group { id: integer?, members: integer[]? }

local MEMBER_FIELDS = { id = "count", action = true, args = true }
local GROUP_FIELDS = { id = "count", members = "table" }

-- Ids. A `kind` is "member" or "group".

local function space_of(self, kind)
  return kind .. "s of " .. self._space
end

local function read(self, kind, id)
  local data = self._device:read(space_of(self, kind), misuse.expect(id, "count", "an id"))
  if data then return data end
  return failure.refusal("missing", "%s has no %s %d", self._title, kind, id)
end

---Every id below this one is taken, which spares `add` a search from 0.
local function first_maybe_free(self, kind)
  return self._device:read(self._space, kind) or 0
end

local function add(self, kind, id, data, refusal)
  if not data then return nil, refusal end
  if not id then
    id = first_maybe_free(self, kind)
    while read(self, kind, id) do
      id = id + 1
    end
    self._device:write(self._space, kind, id)
  elseif read(self, kind, id) then
    return failure.refusal("duplicate", "%s already has a %s %d", self._title, kind, id)
  end
  self._device:write(space_of(self, kind), id, data)
  return id
end

local function change(self, kind, id, data, refusal)
  local _, missing = read(self, kind, id)
  if missing or refusal then return nil, missing or refusal end
  self._device:write(space_of(self, kind), id, data)
  return true
end

---What still refers to a member or group, in words.
local function user_of(self, kind, id)
  for _, group in ipairs(kind == "member" and self:groups() or {}) do
    for _, member in ipairs(group.members) do
      if member == id then return "group " .. group.id end
    end
  end
  for _, owner in ipairs(self.tables) do
    local entries = owner:entries()
    entries[#entries + 1] = owner:default()
    for _, entry in ipairs(entries) do
      if entry[kind] == id then return owner._title end
    end
  end
end

local function delete(self, kind, id)
  local _, missing = read(self, kind, id)
  if missing then return nil, missing end
  local user = user_of(self, kind, id)
  if user then
    return failure.refusal("used", "%s still uses %s %d of %s", user, kind, id, self._title)
  end
  self._device:write(space_of(self, kind), id, nil)
  self._device:write(self._space, kind, math.min(id, first_maybe_free(self, kind)))
  return true
end

local function list(self, kind, describe)
  local cells, found = self._device:cells(space_of(self, kind)), {}
  for index, id in ipairs(json.sorted_keys(cells)) do
    found[index] = describe(self, cells[id])
    found[index].id = id
  end
  return found
end

-- Members

local function checked_member(self, member)
  misuse.expect_fields(member, MEMBER_FIELDS, "a member")
  return actions.check(self, member, "default_only")
end

---@param member p4spectec.Member without an `id`, it gets the lowest free one, as on BMv2
---@return integer? id, p4spectec.SwitchFailure?
function Profile:add_member(member)
  local data, refusal = checked_member(self, member)
  return add(self, "member", member.id, data, refusal)
end

---@param id integer
---@param member p4spectec.Member
---@return true?, p4spectec.SwitchFailure?
function Profile:change_member(id, member)
  return change(self, "member", id, checked_member(self, member))
end

---@param id integer
---@return true?, p4spectec.SwitchFailure?
function Profile:delete_member(id)
  return delete(self, "member", id)
end

---@return p4spectec.Member[] members in the order of their ids
function Profile:members()
  return list(self, "member", actions.public)
end

-- Groups

local function checked_group(self, group)
  misuse.expect_fields(group, GROUP_FIELDS, "a group")
  if not self.has_selector then misuse.raise("%s has no selector, so no groups", self._title) end
  local members = {}
  for _, id in pairs(group.members or {}) do
    local _, missing = read(self, "member", id)
    if missing then return nil, missing end
    if members[id] then
      return failure.refusal("duplicate", "member %d is in the group twice", id)
    end
    members[id] = true
  end
  return { members = json.sorted_keys(members) }
end

---@param group? p4spectec.Group without an `id`, it gets the lowest free one, as on BMv2
---@return integer? id, p4spectec.SwitchFailure?
function Profile:add_group(group)
  local data, refusal = checked_group(self, group or {})
  return add(self, "group", group and group.id, data, refusal)
end

---@param id integer
---@param group p4spectec.Group
---@return true?, p4spectec.SwitchFailure?
function Profile:change_group(id, group)
  return change(self, "group", id, checked_group(self, group))
end

---@param id integer
---@return true?, p4spectec.SwitchFailure?
function Profile:delete_group(id)
  return delete(self, "group", id)
end

---@param id integer
---@return p4spectec.Group?, p4spectec.SwitchFailure?
function Profile:group(id)
  local group, missing = read(self, "group", id)
  return group and { id = id, members = group.members }, missing
end

---@return p4spectec.Group[] groups in the order of their ids
function Profile:groups()
  return list(self, "group", function(_, group)
    return group
  end)
end

misuse.require_colon(Profile)

-- Tables

---@param face p4spectec.Extern
---@param has_selector boolean
---@return p4spectec.ActionProfile
function profiles.new(face, has_selector)
  face.has_selector, face.tables, face.actions, face._positions = has_selector, {}, {}, {}
  face._known_actions = {}
  face._title = ("action profile `%s`"):format(face.name)
  return setmetatable(face, Profile)
end

---Notes that a profile implements a table, and where the table has each of the profile's actions.
---@param self p4spectec.ActionProfile
---@param owner p4spectec.Table
function profiles.attach(self, owner)
  local known, positions = {}, {}
  for position, action in ipairs(self.actions) do
    known[action.name] = position
  end
  for position, action in ipairs(owner.actions) do
    if not known[action.name] then
      known[action.name] = #self.actions + 1
      local copy = { name = action.name, parameters = action.parameters }
      copy._title, copy._declared, copy._position =
        action._title, action._declared, known[action.name]
      table.insert(self.actions, copy)
    end
    positions[known[action.name]] = position
  end
  table.insert(self.tables, owner)
  self._positions[owner] = positions
end

---Converts an entry's `member` or `group` to the binding's form.
---@param self p4spectec.ActionProfile
---@param entry p4spectec.TableEntry
---@return p4spectec.ActionData?, p4spectec.SwitchFailure?
function profiles.reference(self, entry)
  local kind = entry.member and "member" or "group"
  local found, missing = read(self, kind, entry[kind])
  return found and { [kind] = entry[kind] }, missing
end

---The action that a member or a group stands for in a table. As on BMv2, the low 32 bits of the
---hash, modulo a group's size, pick among its members in the order of their ids.
---@param owner p4spectec.Table
---@param id integer? of a member
---@param group integer?
---@param hash fun(): p4spectec.Number
---@return p4spectec.ActionData? nil for an empty group
function profiles.select(owner, id, group, hash)
  local self = owner.profile
  local members = group and read(self, "group", group).members
  if members and members[1] then id = members[number.wrap(hash(), 32) % #members + 1] end
  if self._device.tracing then
    self._device:record { kind = "member", name = self.name, group = group, member = id }
  end
  local member = id and read(self, "member", id)
  if not member then return nil end
  local position = self._positions[owner][member.action]
  if position then return { action = position, arguments = member.arguments } end
  local message = "member %d of %s has the action `%s`, which %s does not list"
  message = message:format(id, self._title, self.actions[member.action].name, owner._title)
  error(self._device:failure("error", nil, message))
end

return profiles
