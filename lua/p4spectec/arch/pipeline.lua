-- The methods of a switch that an architecture and its externs use while a packet is inside.

local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"
local packet = require "p4spectec.arch.packet"
local spares = require "p4spectec.arch.spares"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local math_type = math.type

---@class p4spectec.Pipeline
---@field packet table what the switch holds about the current packet
---@field _device p4spectec.Device
local Pipeline = {}

local function position_of(block, parameter)
  if block.positions[parameter] then return block.positions[parameter] end
  local known = {}
  for name in pairs(block.positions) do
    if type(name) == "string" then known[#known + 1] = { name = name } end
  end
  local owner = ("block `%s`"):format(block.name)
  misuse.raise("%s", names.unknown(known, tostring(parameter), "parameter", owner))
end

local function in_flight(self, method)
  if self._device.outputs then return self._device end
  misuse.raise("`%s` is for an architecture's `process`, while it handles a packet", method)
end

-- Blocks

local function place_of(device, block_name, parameter)
  local block = device:block(block_name)
  local blank = block.object.parameters[position_of(block, parameter)].blank
  local spare = spares.takers[device.architecture.process] and variable.new(blank)
  block.places[parameter] = { blank = blank, spare = spare }
  return block.places[parameter]
end

---A new variable of the type of a block's parameter: zero, with every header invalid.
---@param block_name string the package's parameter; for a nested package, a dotted path
---@param parameter string|integer its name in the architecture's header, or its position
---@param initial? any
---@return p4spectec.Variable
function Pipeline:variable(block_name, parameter, initial)
  local device = self._device
  local block = device.blocks[block_name]
  local place = block and block.places[parameter] or place_of(device, block_name, parameter)
  return variable.new(place.blank, initial, not device.in_block and spares.take(place, device))
end

---Whether `main` has a block, which an `@optional` parameter may leave out.
---@param block_name string
---@return boolean
function Pipeline:has(block_name)
  return self._device.blocks[misuse.expect(block_name, "string", "a block's name")] ~= nil
end

---How many parameters a block has.
---@param block_name string
---@return integer
function Pipeline:arity(block_name)
  return #self._device:block(block_name).positions
end

---The fields of a block's parameter, at any depth, that carry an annotation.
---@param block_name string
---@param parameter string|integer
---@param annotation string without the `@`
---@return { path: string[], arguments: any[] }[]
function Pipeline:annotated(block_name, parameter, annotation)
  local block = self._device:block(block_name)
  local position = position_of(block, parameter)
  return self._device.instance:annotated_fields(block.object, position, annotation)
end

local function check_argument(block, position, given)
  local parameter, packet_type = block.object.parameters[position], packet.type(given)
  if packet_type and packet_type ~= parameter.extern then
    misuse.raise("the parameter `%s` is not a %s", parameter.name, packet_type)
  end
  if not packet_type and packet.TYPES[parameter.extern] then
    misuse.raise("the parameter `%s` needs an `arch.%s`", parameter.name, parameter.extern)
  end
  local found = variable.is(given) and values.type_name(variable.load(given))
  local wanted = found and (parameter.extern or values.type_name(parameter.blank))
  if found ~= wanted then
    local message = "argument %d of block `%s` must be of type `%s`, not `%s`"
    misuse.raise(message, position, block.name, wanted, found)
  end
end

---Raises an error if a block cannot be applied, and else notes what is the same each time. Types
---of variables are compared only here, for the first packet.
local function prepare(self, block_name, ...)
  local device = in_flight(self, "apply")
  local machine, block = device.machine, device:block(block_name)
  local parameters, defaults, fixed = block.object.parameters, {}, {}
  if select("#", ...) > #parameters then
    misuse.raise("block `%s` has only %d parameters", block_name, #parameters)
  end
  if device.in_block then misuse.raise "an extern cannot apply a block" end
  for position, parameter in ipairs(parameters) do
    check_argument(block, position, (select(position, ...)))
    local first = parameter.direction == "out"
      and machine.uninitialized
      and machine:uninitialized(parameter)
    defaults[position] = first or parameter.blank
    fixed[position] = (first or packet.TYPES[parameter.extern]) and "\1" or "\0"
  end
  local run = machine:procedure(block.object, machine:list(defaults), table.concat(fixed))
  for position = #parameters, 1, -1 do
    local class = packet.TYPES[parameters[position].extern]
    run = class and class._around(run, position, device) or run
  end
  block.kind, block.run, device.prepared[block_name] = block.object.kind, run, block
  return block
end

local function too_many_blocks(device)
  local message = "one packet and its copies ran more than %d blocks, the limit: "
    .. "is it resubmitted, recirculated or cloned without end?"
  error(device:failure("error", nil, message:format(device.max_blocks)))
end

---Runs a parser or a control. Each argument is a variable, which is written back, or a packet, or
---plain data, or nil for zero.
---@param block_name string
---@return boolean accepted false if a parser ended in `reject`
---@return string? error the name of its error
function Pipeline:apply(block_name, ...)
  local device = self._device
  local block = device.outputs and not device.in_block and device.prepared[block_name]
    or prepare(self, block_name, ...)
  local left, machine = device.blocks_left, device.machine
  -- While an architecture yields, another switch may take the externs.
  if machine.switchboard.machine ~= machine then machine.switchboard:attach(machine) end
  if left == 0 then too_many_blocks(device) end
  device.blocks_left, device.block_kind = left - 1, block.kind
  local store, rejection = block.run(device.store, device.box, ...)
  if not store and rejection then error(device:explain(rejection)) end
  device.in_block = false
  -- Else the arguments do not fit, and `prepare` says how.
  device.store = store or error(prepare(self, block_name, ...))
  if device.packet_in_store then device:take_packet_from_store() end
  return not rejection, rejection
end

---The size of a variable in bits, without its invalid headers.
---@param x p4spectec.Variable
---@return integer
function Pipeline:size(x) -- luacheck: ignore self
  return values.size(variable.expect(x))
end

-- A packet's fate

---Adds a line to the trace.
---@param format string as for `string.format`, which runs only if the switch is tracing
function Pipeline:note(format, ...)
  local device = self._device
  if device.tracing then device:record { kind = "note", text = format:format(...) } end
end

---Sends a packet out of a port.
---@param port integer
---@param bytes string
---@param size? integer in bits, which matters if the packet ends inside its last byte
function Pipeline:emit(port, bytes, size)
  local device = self._device
  local outputs = device.outputs or in_flight(self, "emit")
  if device.in_block then misuse.raise "an extern cannot emit; leave a request in `call.packet`" end
  packet.expect(port, bytes)
  if size and (math_type(size) ~= "integer" or size < 0) then
    misuse.expect(size, "count", "a size")
  end
  local is_partial = size and size % 8 > 0 and size // 8 == #bytes - 1
  outputs[#outputs + 1] = is_partial and { port = port, bytes = bytes, bits = size }
    or { port = port, bytes = bytes }
  if device.tracing then device:record { kind = "output", port = port, bytes = bytes } end
end

---Says why a packet goes no further. To drop one, it is enough not to emit it.
---@param reason string
function Pipeline:drop(reason)
  local device = self._device
  device.drops = device.drops or {}
  table.insert(device.drops, tostring(reason))
  if device.tracing then device:record { kind = "drop", reason = reason } end
end

---Sends the control plane a message, such as a digest or a line for the log.
---@param message { kind: string }
function Pipeline:report(message)
  misuse.expect(misuse.expect(message, "table", "a message").kind, "string", "its `kind`")
  local device, plain = self._device, variable.plain(message)
  local count = (device:read("messages", "count") or 0) + 1
  device.may_have_messages = true
  device:write("messages", "count", count)
  device:write("messages", count, plain)
  if device.tracing then device:record { kind = "message", message = plain } end
end

-- State

---Replaces all of `switch.packet`, as another packet or copy takes its turn.
---@param fields table
function Pipeline:begin_packet(fields)
  self._device:begin_packet(fields)
end

---A table whose fields outlast packets, and take part in snapshots and dumps.
---@param name string
---@return table
function Pipeline:state(name)
  return self._device:proxy("state:" .. misuse.expect(name, "string", "the state's name"))
end

---The next number of SplitMix64, whose state is a cell.
local function next_random(device)
  local state = (device:read("switch", "random") or 0) + 0x9e3779b97f4a7c15
  device:write("switch", "random", state)
  state = (state ~ state >> 30) * 0xbf58476d1ce4e5b9
  state = (state ~ state >> 27) * 0x94d049bb133111eb
  return state ~ state >> 31
end

local function random_up_to(device, span)
  local mask = 0
  while math.ult(mask, span) do
    mask = mask << 1 | 1
  end
  while true do
    local drawn = next_random(device) & mask
    if not math.ult(span, drawn) then return drawn end
  end
end

local function bound(given)
  local n = number.parse(given)
  if type(n) == "number" or n and number.wrap(n, 64) == n then return number.low64(n) end
  misuse.raise("a bound of a random number must be an integer of at most 64 bits, not %s", given)
end

---A uniform number from `low` to `high`, both included, that depends on the switch's seed alone.
---@param low p4spectec.Number
---@param high p4spectec.Number
---@return p4spectec.Number? drawn nil if `low` is above `high`
function Pipeline:random(low, high)
  local first, last = bound(low), bound(high)
  local is_unsigned = type(low) == "string" or type(high) == "string"
  if is_unsigned and math.ult(last, first) or not is_unsigned and last < first then return nil end
  local drawn = first + random_up_to(self._device, last - first)
  return is_unsigned and number.unsigned(drawn) or drawn
end

return Pipeline
