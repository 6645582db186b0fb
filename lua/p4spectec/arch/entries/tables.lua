-- BMv2's commands for tables and action profiles. Keys and arguments go by position.

local datum = require "p4spectec.arch.datum"
local lines = require "p4spectec.arch.entries.lines"
local lpeg = require "lpeg"
local match = require "p4spectec.arch.match"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"
local priority = require "p4spectec.arch.entries.priority"

local Cg, Cp, Ct = lpeg.Cg, lpeg.Cp, lpeg.Ct
local fail, field, integer = lines.fail, lines.field, lines.integer

---@type table<string, p4spectec.CommandKind>
local commands = {}

-- Syntax

local word = lines.placed((1 - (lines.blank + "#" + "=>")) ^ 1)
local action = field("action", word, "an action")
local keys = Cg(Ct(word ^ 0), "keys") * Cg(Cp(), "arrow") * lines.required "=>"
local arguments = Cg(Ct(word ^ 0), "args") * Cg(Cp(), "finish")
local new_arguments = lines.symbol "=>" ^ -1 * arguments
local handle = field("handle", integer, "an entry's handle")
local member = field("member", integer, "a member's handle")
local group = field("group", integer, "a group's handle")

-- Names and values

local function find(items, name, what, owner)
  local item, problem = names.find(items, name.text, what, owner)
  return item or fail(name.column, "%s", problem)
end

local function value_for(self, slot, spelling, column)
  local n = number.parse(spelling)
  if not slot.width then return n or spelling end
  if not n then
    fail(column, "`%s` needs a number or an address, not `%s`", slot.name, spelling:sub(1, 60))
  end
  n = datum.fit(slot, n)
  local _, refusal = datum.check(slot, n)
  if refusal then fail(column, "%s", refusal.message) end
  local doubt = datum.odd_address(slot, spelling)
  if doubt then self:warn("address-width", column, doubt) end
  return n
end

---Fails unless there is a word for each slot. `column` is where a missing one belongs.
local function expect_count(slots, words, column, subject, noun)
  if #words == #slots then return end
  local listed = {}
  for position, slot in ipairs(slots) do
    listed[position] = slot.name
  end
  local wanted = ("%d %s%s"):format(#slots, noun, #slots == 1 and "" or "s")
  if slots[1] then wanted = ("%s (%s)"):format(wanted, table.concat(listed, ", ")) end
  local surplus = words[#slots + 1]
  fail(surplus and surplus.column or column, "`%s` takes %s, not %d", subject, wanted, #words)
end

---@param owner p4spectec.Table|p4spectec.ActionProfile
local function action_of(owner, command)
  return find(owner.actions, command.action, "action", "`" .. owner.name .. "`")
end

local function action_call(self, owner, command)
  local called, words, args = action_of(owner, command), command.args, {}
  expect_count(called.parameters, words, command.finish, called.name, "argument")
  for position, parameter in ipairs(called.parameters) do
    args[position] = value_for(self, parameter, words[position].text, words[position].column)
  end
  return { action = called.name, args = args }
end

local function key_match(self, key, given)
  local fields = match.split(given.text)
  local first, second = fields.low and "low" or "value", fields.low and "high" or "mask"
  fields[first] = value_for(self, key, fields[first], given.column)
  fields[second] = fields[second] and value_for(self, key, fields[second], given.column)
  if match.is_empty(key, fields) then fail(given.column, "the range `%s` is empty", given.text) end
  return fields
end

local function matches(self, object, command)
  local matched, found = {}, {}
  for _, key in ipairs(object.keys) do
    matched[#matched + 1] = key.match_kind ~= "selector" and key or nil
  end
  expect_count(matched, command.keys, command.arrow, object.name, "key")
  for position, key in ipairs(matched) do
    found[key.name] = key_match(self, key, command.keys[position])
  end
  return found
end

---Takes the last word of an entry, if its table has priorities. `before` words come first.
local function take_priority(object, command, before)
  if not priority.winner(object) then return nil end
  if #command.args <= before then
    fail(command.finish, "an entry of `%s` must end with a priority", object.name)
  end
  local last = table.remove(command.args)
  local converted, problem = priority.convert(object, number.parse(last.text), "smallest")
  return converted or fail(last.column, "%s", problem)
end

-- Tables

---Declares a command whose first field is a table.
local function on_table(name, syntax, run)
  commands[name] = {
    syntax = field("table", word, "a table") * syntax,
    run = function(self, command)
      return run(self, find(self.switch:_all "table", command.table, "table"), command)
    end,
  }
end

local function add(self, object, entry)
  local id, refusal = object:add(entry)
  if id and self.handles[object] then self.handles[object]:add(id, entry) end
  return id, refusal
end

on_table("table_add", action * keys * arguments, function(self, object, command)
  local found = matches(self, object, command)
  local rank = take_priority(object, command, #action_of(object, command).parameters)
  local entry = action_call(self, object, command)
  entry.match, entry.priority = found, rank
  return add(self, object, entry)
end)

on_table("table_modify", action * handle * new_arguments, function(self, object, command)
  local _, old = self:entry(object, command.handle)
  local entry = action_call(self, object, command)
  entry.match, entry.priority = old.match, old.priority
  return object:change(entry)
end)

on_table("table_delete", handle, function(self, object, command)
  local _, entry = self:entry(object, command.handle)
  self.handles[object]:delete(command.handle)
  return object:delete(entry)
end)

on_table("table_clear", true, function(self, object)
  self:handles_of(object):clear()
  return object:clear()
end)

on_table("table_set_default", action * new_arguments, function(self, object, command)
  return object:set_default(action_call(self, object, command))
end)

on_table("table_reset_default", true, function(_, object)
  return object:reset_default()
end)

-- Indirect tables

commands.table_indirect_delete = commands.table_delete
commands.table_indirect_reset_default = commands.table_reset_default

local function add_indirect(self, object, command)
  local entry = { member = command.member, group = command.group }
  entry.match, entry.priority = matches(self, object, command), take_priority(object, command, 0)
  if command.args[1] then fail(command.args[1].column, "expected the end of the line") end
  local found = command.group and object.profile and object.profile:group(command.group)
  if found and not found.members[1] then
    fail(command.column, "group %d is empty; BMv2 needs its members first", command.group)
  end
  return add(self, object, entry)
end

local function set_indirect_default(_, object, command)
  return object:set_default { member = command.member, group = command.group }
end

on_table("table_indirect_add", keys * member * arguments, add_indirect)
on_table("table_indirect_add_with_group", keys * group * arguments, add_indirect)
on_table("table_indirect_set_default", member, set_indirect_default)
on_table("table_indirect_set_default_with_group", group, set_indirect_default)

-- Action profiles

---Declares a command on a profile, and its older form, which names a table of that profile.
local function on_profile(verb, syntax, run)
  commands["act_prof_" .. verb] = {
    syntax = field("profile", word, "an action profile") * syntax,
    run = function(self, command)
      local profiles = self.switch:_all "action_profile"
      return run(self, find(profiles, command.profile, "action profile"), command)
    end,
  }
  on_table("table_indirect_" .. verb, syntax, function(self, object, command)
    local profile = object.profile
      or fail(command.table.column, "table `%s` has no action profile", object.name)
    return run(self, profile, command)
  end)
end

on_profile("create_member", action * new_arguments, function(self, profile, command)
  return profile:add_member(action_call(self, profile, command))
end)

on_profile("modify_member", action * member * new_arguments, function(self, profile, command)
  return profile:change_member(command.member, action_call(self, profile, command))
end)

on_profile("delete_member", member, function(_, profile, command)
  return profile:delete_member(command.member)
end)

on_profile("create_group", true, function(_, profile)
  return profile:add_group {}
end)

on_profile("delete_group", group, function(_, profile, command)
  return profile:delete_group(command.group)
end)

on_profile("add_member_to_group", member * group, function(_, profile, command)
  local found, refusal = profile:group(command.group)
  if not found then return nil, refusal end
  table.insert(found.members, command.member)
  return profile:change_group(command.group, { members = found.members })
end)

on_profile("remove_member_from_group", member * group, function(_, profile, command)
  local found, refusal = profile:group(command.group)
  if not found then return nil, refusal end
  for position, id in ipairs(found.members) do
    if id == command.member then
      table.remove(found.members, position)
      return profile:change_group(command.group, { members = found.members })
    end
  end
  fail(command.column, "member %d is not in group %d", command.member, command.group)
end)

return commands
