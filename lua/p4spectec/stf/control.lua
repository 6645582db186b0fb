-- Carries out the commands of STF that talk to the control plane. Those that p4c hands to BMv2
-- as they are bring their own handlers, from arch/entries.
--
-- Each handler returns nil and a failure if the switch refuses the command, which p4c's runners
-- only log, and may return a line to print. A mistake in the command is raised.

local Entries = require "p4spectec.stf.entries"
local failure = require "p4spectec.base.failure"
local number = require "p4spectec.base.number"
local on = require("p4spectec.arch.entries.cells").on

---@class p4spectec.StfControl
local Control = {}
Control.__index = Control

---@param switch p4spectec.Switch
---@param is_ebpf boolean
---@return p4spectec.StfControl
function Control.new(switch, is_ebpf)
  local self = { switch = switch, is_ebpf = is_ebpf, entries = Entries.new(switch, is_ebpf) }
  self.labels, self.obstacles = {}, {}
  return setmetatable(self, Control)
end

local HANDLERS = {}

---@param command p4spectec.LineCommand
---@return string|true|nil, p4spectec.SwitchFailure?
function Control:execute(command)
  return (command.run or HANDLERS[command.kind])(self, command)
end

function HANDLERS.wait()
  return true
end

HANDLERS.no_packet = HANDLERS.wait

-- Tables

---What a table has that keeps BMv2 from adding an entry to it, or false.
local function obstacle_in(table_object)
  local device, object = table_object._device, table_object._object
  if table_object.profile then return "an action profile" end
  return device.machine:entries(device.initial, object)[1] ~= nil and "entries in the program"
end

function HANDLERS:add(command)
  local table_object, entry = self.entries:resolve(command)
  if self.obstacles[table_object] == nil then
    self.obstacles[table_object] = not self.is_ebpf and obstacle_in(table_object)
  end
  if self.obstacles[table_object] then
    local message = "as on BMv2, STF cannot add to table `%s`, which has %s"
    return failure.refusal("constant", message, table_object.name, self.obstacles[table_object])
  end
  local id, refusal = table_object:add(entry)
  if self.is_ebpf and refusal and refusal.reason == "duplicate" then
    return table_object:change(entry)
  end
  if id and command.label then self.labels[command.label.text] = id end
  return id and true, refusal
end

function HANDLERS:setdefault(command)
  local table_object, default = self.entries:resolve(command)
  return table_object:set_default(default)
end

function HANDLERS:remove()
  for _, table_object in ipairs(self.switch:list "table") do
    table_object:clear()
  end
  return true
end

-- Reading

function HANDLERS:mirroring_get(command)
  local ports = {}
  for index, replica in ipairs(self.switch:clone_session(command.session)) do
    ports[index] = replica.port
  end
  return ("clone session %d: ports {%s}"):format(command.session, table.concat(ports, ", "))
end

local function shown(object, index, text)
  return ("%s[%s]: %s"):format(object.name, index, text)
end

HANDLERS.register_read = on("register", function(register, command)
  local value, refusal = register:read(command.index)
  if refusal then return nil, refusal end
  return shown(register, command.index, require("p4spectec.arch.cells").format(register, value))
end)

HANDLERS.counter_read = on("counter", function(counter, command)
  local count, refusal = counter:read(command.index)
  if refusal then return nil, refusal end
  return shown(counter, command.index, ("%d packets, %d bytes"):format(count.packets, count.bytes))
end)

local function holds(count, operator, wanted)
  if operator == "!=" then return count ~= wanted end
  return operator:find(count < wanted and "<" or count > wanted and ">" or "=") ~= nil
end

-- p4c's runners check nothing here, so a count that differs is worth a warning and no more.
HANDLERS.check_counter = on("counter", function(counter, command, self)
  local label = command.label and command.label.text
  local index = command.index or self.labels[label] or self.labels[label:gsub("^%$", "")]
  if not index then return failure.refusal("missing", "no entry has the label `%s`", label) end
  local count, refusal = counter:read(index)
  if refusal then return nil, refusal end
  if not command.unit or holds(count[command.unit], command.operator, command.count) then
    return true
  end
  local message = "counter `%s` has %d %s at %s"
  local unit = command.unit
  return failure.refusal("count", message, counter.name, count[unit], unit, number.show(index))
end)

HANDLERS.meter_get_rates = on("meter", function(meter, command)
  local rates, refusal = meter:rates(command.index)
  if refusal then return nil, refusal end
  if not rates then return shown(meter, command.index, "no rates") end
  local committed, peak = rates.committed, rates.peak
  local text = ("%s:%d %s:%d"):format(committed.rate, committed.burst, peak.rate, peak.burst)
  return shown(meter, command.index, text)
end)

return Control
