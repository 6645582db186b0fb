-- Runs blocks on the bundled rules, which keep the packets, the cells and the trace in their store.

local calls = require "p4spectec.p4.bundled.calls"
local entries = require "p4spectec.p4.bundled.entries"
local events = require "p4spectec.p4.bundled.events"
local handles = require "p4spectec.base.handles"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"

---@class p4spectec.bundled.Machine : p4spectec.Machine
---@field host p4spectec.Host
---@field private spec p4spectec.Spec
---@field private switchboard p4spectec.Switchboard
---@field private target userdata
---@field private uninitialized table<table, p4spectec.P4Value> by `out` parameter
local Machine = {}
Machine.__index = Machine

for name, method in pairs(entries.methods) do
  Machine[name] = method
end

local machines = 0

---@param instance p4spectec.Instance
---@param host p4spectec.Host
---@return p4spectec.Machine
---@return userdata store the initial one
function Machine.new(instance, host)
  machines = machines + 1
  local store = instance.store:with("TARGET", {
    IDENTITY = machines,
    ZEROS = not host.unspecified,
    WHOLE_BYTES = host.whole_bytes or false,
    SEPARATE_MEMBERS = host.invalidate_member_only or false,
    STEP_LIMIT = host.max_steps or instance.store.TARGET.STEP_LIMIT,
  })
  for _, table in ipairs(host.watch_tables and instance:list "table" or {}) do
    store = handles.call(instance.spec, "watch", store, table.id)
  end
  local machine = {
    instance = instance,
    host = host,
    spec = instance.spec,
    switchboard = calls.switchboard(instance.spec),
    target = store.TARGET,
    has_stamp = store.STAMP ~= nil, -- A user's copy of the rules may be older than that field.
    uninitialized = {},
  }
  return setmetatable(machine, Machine), store
end

---@package
---@param name string
---@return any
function Machine:call(name, ...)
  local result, failure = self.spec:call(name, ...)
  if result == nil then error(failure, 0) end
  return result
end

-- Running blocks

local limit_metatable = {
  __tostring = function(failure)
    return failure.message
  end,
}

local function limit_failure(machine, signal)
  local message = "this does not end: more than %d parser states and loop iterations in one block"
  return setmetatable({
    kind = "error",
    message = message:format(machine.target.STEP_LIMIT),
    position = signal:position(),
  }, limit_metatable)
end

local function initial_value(machine, parameter)
  local value = machine.uninitialized[parameter]
  if not value then
    local failure
    value, failure = machine.switchboard:connect(
      machine,
      machine.spec.call,
      "unspecified",
      machine.target,
      parameter.blank
    )
    machine.uninitialized[parameter] = value or error(failure, 0)
  end
  return value
end

---Applies a parser or a control.
---@param store userdata
---@param block p4spectec.Object
---@param arguments p4spectec.P4Value[] one for each parameter; those for `out` ones are not read
---@return userdata? store
---@return p4spectec.P4Value[]|table final values of the parameters, or the failure
---@return string? rejection the error, if a parser ends in `reject`
function Machine:apply(store, block, arguments)
  local inputs, parameters = {}, block.parameters
  for i = 1, #parameters do
    local parameter = parameters[i]
    inputs[i] = parameter.direction == "out" and initial_value(self, parameter)
      or arguments[i]
      or error(("no argument for parameter `%s` of %s"):format(parameter.name, block.name), 0)
  end
  local changed, outs, signal =
    self.switchboard:connect(self, self.spec.run, "Host_apply", store, block.id, inputs)
  if not changed then return nil, outs end
  local shape = signal:shape()
  if shape == "LIMIT" then return nil, limit_failure(self, signal) end
  return changed, { outs:unpack() }, shape == "REJECT _" and signal[1] or nil
end

---Runs the program's implementation of an abstract method.
---@param store userdata
---@param object p4spectec.Object
---@param method string
---@param arguments any[] missing ones are blank
---@return userdata? store
---@return p4spectec.P4Value|table|nil result or the failure
---@return p4spectec.P4Value[]? final values of the parameters
function Machine:invoke(store, object, method, arguments)
  local implementation = store.OBJECTS:get(object.id)[1].METHODS:get(method)
  if not implementation then
    error(("%s does not implement `%s`"):format(object.name, method), 0)
  end
  local inputs = handles.map(implementation[4], function(parameter, i)
    local blank = self:call("blank", parameter[3])
    if values.is(arguments[i]) and values.kind(blank) == "void" then return arguments[i] end
    return arguments[i] == nil and blank or values.like(blank, arguments[i])
  end)
  local changed, outs, signal =
    self.switchboard:connect(self, self.spec.run, "Host_invoke", store, object.id, method, inputs)
  if not changed then return nil, outs end
  local shape = signal:shape()
  if shape == "LIMIT" then return nil, limit_failure(self, signal) end
  return changed, shape == "RETURN _" and signal[1] or nil, { outs:unpack() }
end

---@param type_name string
---@return string[]
function Machine:enum_members(type_name)
  return self:call("enum_members", self.instance.store, type_name)
end

-- Packets

---A string of bits as bytes, padded with zeros, and the number of bits.
---@package
function Machine:to_bytes(bits, pad_front)
  local count, n = bits:unpack()
  if count == 0 then return "", 0 end
  if count % 8 ~= 0 and not pad_front then n = self:call("pad_to_bytes", bits)[2] end
  local digits = math.type(n) and ("%x"):format(n) or n:hex():sub(3)
  return number.bytes_of_hex(("0"):rep((count + 7) // 8 * 2 - #digits) .. digits), count
end

---Makes `bytes` the input packet, and empties the output packet.
---@param store userdata
---@param bytes string
---@return userdata
function Machine:receive(store, bytes)
  return self:call("receive_packet", store, "0x0" .. number.hex_of_bytes(bytes), 8 * #bytes)
end

---@param store userdata
---@return userdata
function Machine.clear_output(_, store)
  return store:with("OUTPUT", { "_ W _", 0, 0 })
end

---@param store userdata
---@return string bytes that the parser has not consumed
---@return integer bits
function Machine:rest(store)
  return self:to_bytes(self:call("payload", store))
end

---@param store userdata
---@return string bytes
---@return integer bits
function Machine:emitted(store)
  return self:to_bytes(store.OUTPUT)
end

---The bits of all scalars in a value, without those of invalid headers.
---@param value p4spectec.P4Value
---@param pad_front boolean? pad to whole bytes at the front, not at the end
---@return string bytes
---@return integer bits
function Machine:serialize(value, pad_front)
  return self:to_bytes(self:call("serialize", self.instance.store, value), pad_front)
end

---@param site p4spectec.Site
---@param position integer
---@return string bytes
---@return integer bits
function Machine:serialize_valid(site, position)
  local index, value = site.order[position] - 1, site:argument(position)
  return self:to_bytes(self:call("serialize_valid", site.store, site.source, index, value))
end

---@param site p4spectec.Site
---@param position integer
---@return { root: p4spectec.P4Value, path: string[] }[]
function Machine:listed(site, position)
  local frame, arguments = site.source:unpack()
  local expression = handles.present(arguments[site.order[position]][5])
  return handles.map(
    expression and self:call("listed_fields", frame, expression, {}) or {},
    function(field)
      return { root = field[1], path = { field[2]:unpack() } }
    end
  )
end

---@param value p4spectec.P4Value
---@return integer bits that `serialize` gives
function Machine:size(value)
  return self:call("serialized_size", self.instance.store, value)
end

-- The state of externs. A cell holds its data in an array, which is empty once it is erased.

---@param store userdata
---@param space string
---@param key integer|string
---@return any
function Machine:read(store, space, key)
  local cell = handles.present(self:call("read_cell", store, space, key))
  return cell and cell:unwrap()[1]
end

---@param store userdata
---@param space string
---@param key integer|string
---@param data any plain data; nil erases
---@return userdata
function Machine:write(store, space, key, data)
  return self:call("write_cell", store, space, key, { data })
end

---@param store userdata
---@param space string
---@return userdata
function Machine:clear(store, space)
  return self:call("with_cells", store, space, {})
end

---@param store userdata
---@param space string
---@return table<integer|string, any>
function Machine:cells(store, space)
  local cells = {}
  for key, cell in handles.pairs(self:call("cells_in", store, space)) do
    cells[key:unwrap()] = cell:unwrap()[1]
  end
  return cells
end

---@param store userdata
---@return string[]
function Machine.spaces(_, store)
  return handles.map(store.CELLS[1], function(space)
    return space[1]
  end)
end

---@param store userdata
---@return integer
function Machine:stamp(store)
  return store.STAMP or self:read(store, "switch", "stamp")
end

---@param store userdata
---@param stamp integer
---@return userdata
function Machine:with_stamp(store, stamp)
  if self.has_stamp then return store:with("STAMP", stamp) end
  return self:write(store, "switch", "stamp", stamp)
end

-- The trace

---Switches recording on or off, and empties the record.
---@param store userdata
---@param recording boolean
---@return userdata
function Machine.trace(_, store, recording)
  return store:with("TRACING", recording):with("TRACE", {})
end

---@param from userdata
---@param to userdata
---@return userdata
function Machine.carry_trace(_, from, to)
  return to:with("TRACING", from.TRACING):with("TRACE", from.TRACE)
end

---@param store userdata
---@param note table
---@return userdata
function Machine:note(store, note)
  return store.TRACING and self:call("trace_note", store, note) or store
end

---@param store userdata
---@return table[]
function Machine:events(store)
  return events.list(self.instance, store)
end

return Machine
