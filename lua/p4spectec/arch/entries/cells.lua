-- BMv2's commands that write registers, counters and meters, which STF has too.

local failure = require "p4spectec.base.failure"
local lines = require "p4spectec.arch.entries.lines"
local lpeg = require "lpeg"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"

local R, S = lpeg.R, lpeg.S
local field, integer = lines.field, lines.integer

local cells = {}

---@type table<string, p4spectec.CommandKind>
cells.commands = {}

---The syntax of the index of a cell.
cells.index = field("index", lines.number, "an index")

---Makes the `run` of a command whose field `name` names an object.
---@param kind "register"|"counter"|"meter"|"value_set"|"crc"
---@param run fun(object: table, command: p4spectec.LineCommand, runner: table): any, table?
---@return function
function cells.on(kind, run)
  local noun = kind:gsub("_", " ")
  return function(self, command)
    local object, problem = names.find(self.switch:_all(kind), command.name.text, noun)
    if not object then return failure.refusal("missing", "%s", problem) end
    if command.index and self.cell_of then command.index = self:cell_of(object, command) end
    return run(object, command, self)
  end
end

---The same for a whole command, whose first field is that name.
---@param kind string
---@param syntax userdata|true of the other fields
---@param run function
---@return p4spectec.CommandKind
function cells.command(kind, syntax, run)
  return { syntax = field("name", lines.name, "a name") * syntax, run = cells.on(kind, run) }
end

local commands, on, index = cells.commands, cells.command, cells.index

local function reset(object)
  return object:reset()
end

commands.register_reset = on("register", true, reset)
commands.counter_reset = on("counter", true, reset)

local negative = "-" * integer / function(n)
  return -n
end
local value = field("value", lines.number + negative, "a value")

commands.register_write = on("register", index * value, function(register, command)
  -- BMv2 keeps the low bits of a value that is too wide.
  local width = register.width
  return register:write(command.index, width and number.wrap(command.value, width) or command.value)
end)

local count = field("packets", integer, "a number of packets")
  * field("bytes", integer, "a number of bytes")

commands.counter_write = on("counter", index * count, function(counter, command)
  return counter:write(command.index, { packets = command.packets, bytes = command.bytes })
end)

local digit = R "09"
local fraction = (digit ^ 1 * ("." * digit ^ 0) ^ -1 + "." * digit ^ 1)
  * (S "eE" * S "+-" ^ -1 * digit ^ 1) ^ -1
local band = lpeg.Ct(
  lpeg.Cg(fraction / tonumber, "rate") * lines.required ":" * field("burst", integer, "a burst")
)
local rates = field("committed", band, "RATE:BURST") * field("peak", band, "RATE:BURST")

local function set_rates(meter, command)
  return meter:set_rates(command.index, { committed = command.committed, peak = command.peak })
end

commands.meter_set_rates = on("meter", index * rates, set_rates)
commands.meter_array_set_rates = on("meter", rates, set_rates)

return cells
