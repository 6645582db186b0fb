-- Loads a file of commands for BMv2's simple_switch_CLI.

local Handles = require "p4spectec.arch.entries.handles"
local cells = require "p4spectec.arch.entries.cells"
local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local json = require "p4spectec.base.json"
local lines = require "p4spectec.arch.entries.lines"
local lpeg = require "lpeg"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local objects = require "p4spectec.arch.objects"
local replication = require "p4spectec.arch.entries.replication"
local source = require "p4spectec.base.source"
local tables = require "p4spectec.arch.entries.tables"

local P, Cc = lpeg.P, lpeg.Cc
local fail, field, integer = lines.fail, lines.field, lines.integer

local commands = {}

---@type table<string, p4spectec.CommandKind>
local OTHERS = {}

-- Value sets

---BMv2 takes the components of a member as one number, the first in the highest bits.
local function member_of(set, command)
  local width, member = 0, {}
  for _, key in ipairs(set._keys) do
    width = width + (key.width or fail(command.column, "`%s` does not hold numbers", set.name))
  end
  if number.wrap(command.value, width) ~= command.value then
    fail(command.column, "the value does not fit the %d bits of `%s`", width, set.name)
  end
  for position, key in ipairs(set._keys) do
    width = width - key.width
    member[position] = datum.check(key, number.slice(command.value, width, key.width))
  end
  return member[2] ~= nil and member or member[1]
end

for word, is_added in pairs { pvs_add = true, pvs_remove = false } do
  local value = field("value", lines.number, "a value")
  OTHERS[word] = cells.command("value_set", value, function(set, command)
    local member, members = member_of(set, command), {}
    for _, other in ipairs(set:members()) do
      if json.encode(other) ~= json.encode(member) then members[#members + 1] = other end
    end
    if is_added then members[#members + 1] = member end
    return set:set(members)
  end)
end

OTHERS.pvs_clear = cells.command("value_set", true, function(set)
  return set:set {}
end)

-- Custom CRCs

local boolean = (P "true" + "True") * lines.symbol "" * Cc(true)
  + (P "false" + "False") * lines.symbol "" * Cc(false)
  + integer / function(n)
    return n ~= 0
  end
local crc_parameters = lpeg.Ct(
  field("polynomial", integer, "a polynomial")
    * field("initial", integer, "an initial remainder")
    * field("final_xor", integer, "a final XOR value")
    * field("reflect_input", boolean, "`true` or `false`")
    * field("reflect_output", boolean, "`true` or `false`")
)

for _, width in ipairs { 16, 32 } do
  local word, syntax = ("set_crc%d_parameters"):format(width), lpeg.Cg(crc_parameters, "parameters")
  OTHERS[word] = cells.command("crc", syntax, function(crc, command)
    if crc.width == width then return crc:set(command.parameters) end
    fail(command.name.column, "`%s` is a CRC of %d bits", crc.name, crc.width)
  end)
end

-- The whole switch

OTHERS.reset_state = {
  syntax = P(true),
  run = function(self)
    -- BMv2 keeps its clone sessions.
    local device, now = self.switch._device, self.switch:now()
    local sessions = device:cells "clone"
    device.store, self.handles = device.initial, {}
    for id, target in pairs(sessions) do
      self.switch:set_clone_session(id, target)
    end
    return self.switch:advance(now)
  end,
}

-- Commands that are not carried out

local function declare_all(words, run)
  for word in words:gmatch "%S+" do
    OTHERS[word] = { syntax = P(1) ^ 0, run = run }
  end
end

local function skip(words, reason)
  declare_all(words, function(self, command)
    local message = ("`%s` is skipped: %s"):format(command.kind, reason)
    self:warn("skipped-command", command.column, message)
  end)
end

skip("set_queue_depth set_queue_rate", "this switch has no queues")
skip("port_add port_remove", "this switch has every port")
skip("table_set_timeout", "on BMv2 a timeout only notifies the controller")
skip("shell write_config_to_file serialize_state", "a file of entries may only change the switch")
skip(
  [[act_prof_dump act_prof_dump_group act_prof_dump_member counter_read get_time_elapsed
    get_time_since_epoch greet help mc_dump meter_get_rates mirroring_get pvs_get register_read
    show_actions show_ports show_pvs show_tables switch_info table_dump table_dump_entry
    table_dump_entry_from_key table_dump_group table_dump_member table_info table_num_entries
    table_show_actions]],
  "it only prints"
)

declare_all("load_new_config_file swap_configs", function(_, command)
  fail(command.column, "a switch cannot change its program")
end)

declare_all("set_toeplitz_hash_key", function(_, command)
  fail(command.column, "the architecture has no Toeplitz hash")
end)

OTHERS.eof = { syntax = P(true) }

-- Loading

---What the commands of one file share.
---@class p4spectec.CommandRunner
---@field switch p4spectec.Switch
---@field handles table<p4spectec.Table, p4spectec.Handles> of the tables that have needed them
local Runner = {}
Runner.__index = Runner

function Runner:warn(code, column, message)
  self.take_warning(code, lines.diagnostic(self.file, self.command, column, message))
end

---@param object p4spectec.Table
---@return p4spectec.Handles
function Runner:handles_of(object)
  self.handles[object] = self.handles[object] or Handles.of(object)
  return self.handles[object]
end

---@param object p4spectec.Table
---@param handle p4spectec.Number
---@return integer id, p4spectec.TableEntry
function Runner:entry(object, handle)
  local id, entry = self:handles_of(object):find(handle)
  if id then return id, entry end
  fail(self.command.column, "table `%s` has no entry with the handle %s", object.name, handle)
end

---The index that a command means: for a direct counter or meter, it gives an entry's handle.
function Runner:cell_of(extern, command)
  for _, object in ipairs(not extern.size and self.switch:_all "table" or {}) do
    for _, owned in ipairs(objects.owned_by(object._device, object._object)) do
      if objects.face(object._device, owned) == extern then
        return (self:entry(object, command.index))
      end
    end
  end
  return command.index
end

local parse_command =
  lines.grammar("simple_switch_CLI", tables, replication, cells.commands, OTHERS)

-- BMv2's shell has these short forms, and people disable a line with the first.
local SHORT_FORMS = { ["!"] = "shell ", ["?"] = "help " }

local function parse_line(line)
  local indent, mark, rest = line:match "^(%s*)([!?])(.*)"
  if mark then line = indent .. SHORT_FORMS[mark] .. rest end
  local comment = line:find("//", 1, true)
  return parse_command(comment and line:sub(1, comment - 1) or line)
end

function Runner:run_all()
  for command in lines.commands(self.file, parse_line) do
    if command.kind == "eof" then break end
    self.command = command
    local _, refusal = command.run(self, command)
    -- BMv2 lets a multicast group be created twice.
    if refusal and refusal.reason ~= "redundant" then
      fail(command.column, "%s", refusal.message)
    end
  end
  if not self.file.text:find "%S" then
    self.take_warning("empty-file", source.diagnostic(self.file, 1, "this file is empty"))
  end
  for _, handles in pairs(self.handles) do
    handles:save()
  end
end

---@param switch p4spectec.Switch
---@param file p4spectec.File
---@param warn p4spectec.Warn
function commands.load(switch, file, warn)
  local self = { switch = switch, file = file, take_warning = warn, handles = {} }
  local finished, problem = interruption.pcall(Runner.run_all, setmetatable(self, Runner))
  if finished then return end
  local command = type(problem) == "table" and problem.source and problem or self.command
  -- The rules' own failures, and misuse of the switch, know nothing of this file.
  local is_mistake = type(problem) == "table" and not failure.is(problem)
  local place = lines.diagnostic(file, command, (is_mistake and problem or command).column, "")
  if failure.is(problem) then error(failure.new(problem.kind, problem.message, place)) end
  failure.reject(is_mistake and problem.message or misuse.words(problem), place)
end

return commands
