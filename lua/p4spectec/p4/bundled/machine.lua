-- Runs blocks on the bundled rules, which keep the packets, the cells and the trace in their store.

local core = require "p4spectec.core"
local calls = require "p4spectec.p4.bundled.calls"
local entries = require "p4spectec.p4.bundled.entries"
local handles = require "p4spectec.base.handles"
local values = require "p4spectec.arch.values"

local bits, boxes = core.bits, core.boxes
local exchange, part = boxes.exchange, boxes.part

---@class p4spectec.bundled.Machine : p4spectec.Machine
---@field host p4spectec.Host
---@field private spec p4spectec.Spec
---@field switchboard p4spectec.Switchboard
---@field private target userdata
---@field sites table<integer, table> by their positions, a request and its site in turn
---@field callables table<string, function>
---@field private spare userdata a box
local Machine = {}
Machine.__index = Machine

for name, method in pairs(entries.methods) do
  Machine[name] = method
end

local machines = 0

local function callables_of(spec)
  return setmetatable({}, {
    __index = function(known, name)
      known[name] = spec:_entry(name)
      return known[name]
    end,
  })
end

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
    callables = callables_of(instance.spec),
    sites = {},
    no_bits = instance.spec:_from_lua("value", { "_ W _", 0, 0 }),
    no_events = instance.store.TRACE,
    lookup_answer = {},
    spare = boxes.copy(store),
  }
  for name, method in pairs(core.cells(instance.store, "CELLS", "STAMP")) do
    machine[name] = method
  end
  return setmetatable(machine, Machine), store
end

---Calls a function of the rules. A box for its result may follow its inputs.
---@package
---@param name string with its `$`
---@return any
function Machine:call(name, ...)
  local result, failure = self.callables[name](self.spec, ...)
  if result == nil then error(failure, 0) end
  return result
end

---@param array p4spectec.P4Value[]
---@return userdata
function Machine:list(array)
  return self.spec:_from_lua("value*", array)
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

---@param parameter table
---@return p4spectec.P4Value
function Machine:uninitialized(parameter)
  local value, failure =
    self.switchboard:connect(self, self.spec.call, "unspecified", self.target, parameter.blank)
  return value or error(failure, 0)
end

---@param block p4spectec.Block
---@param defaults userdata
---@param fixed string
---@return p4spectec.Procedure
function Machine:procedure(block, defaults, fixed)
  return self.spec:_procedure(
    "Host_apply",
    block.id,
    defaults,
    fixed,
    "RUNNING",
    function(store, signal)
      local shape = signal:shape()
      if shape == "LIMIT" then return nil, limit_failure(self, signal) end
      return store, shape == "REJECT _" and signal[1] or nil
    end
  )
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
    local blank = self:call("$blank", parameter[3])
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
  return self:call("$enum_members", self.instance.store, type_name)
end

-- Packets

---Makes `bytes` the input packet, and empties the output packet.
---@param store userdata
---@param bytes string
---@param box? userdata
---@return userdata
function Machine:receive(store, bytes, box)
  return self:call("$receive_packet", store, bits.number(bytes, self.spare), 8 * #bytes, box)
end

---@param store userdata
---@param box? userdata
---@return userdata
function Machine:clear_output(store, box)
  return exchange(store, "OUTPUT", self.no_bits, box)
end

---@param store userdata
---@return integer
function Machine:consumed(store)
  return part(part(store, "INPUT", self.spare), "CURSOR")
end

---@param store userdata
---@return string bytes
---@return integer bits
function Machine:emitted(store)
  return bits.bytes(part(store, "OUTPUT", self.spare))
end

---@param site p4spectec.Site
---@param position integer
---@return userdata
function Machine:valid_parts(site, position)
  local expression, value = calls.expression(site, position), site:peek(position)
  if not expression then return value end
  return self:call("$valid_parts", calls.frame(site, self.spare), expression, value, self.spare)
end

---@param site p4spectec.Site
---@param position integer
---@return { root: p4spectec.P4Value, path: string[] }[]
function Machine:listed(site, position)
  local frame, expression = calls.frame(site), calls.expression(site, position)
  return handles.map(
    expression and self:call("$listed_fields", frame, expression, {}) or {},
    function(field)
      return { root = field[1], path = { field[2]:unpack() } }
    end
  )
end

-- The state of externs. `read`, `write`, `add` and `clear` are in `csrc/lua/cells.c`.

---@param store userdata
---@param space string
---@return table<integer|string, any>
function Machine.cells(_, store, space)
  return handles.cells(store.CELLS:get(space))
end

---@param store userdata
---@return string[]
function Machine.spaces(_, store)
  return handles.map(store.CELLS[1], function(space)
    return space[1]
  end)
end

---`cells.c` has this too, unless the rules are a user's copy that is older than the field STAMP.
---@param store userdata
---@param stamp integer
---@param box? userdata
---@return userdata store
---@return integer old
function Machine:restamp(store, stamp, box)
  local old = self:read(store, "switch", "stamp")
  return self:write(store, "switch", "stamp", stamp, box), old
end

-- The trace

---Switches recording on or off, and empties the record.
---@param store userdata
---@param on boolean
---@param box? userdata
---@return userdata
function Machine:trace(store, on, box)
  return exchange(exchange(store, "TRACING", on, box), "TRACE", self.no_events, box)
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
  return store.TRACING and self:call("$trace_note", store, note) or store
end

---@param store userdata
---@param box? userdata
---@return userdata
function Machine.recording(_, store, box)
  return part(store, "TRACE", box)
end

---@param recording userdata
---@return table[]
function Machine:events(recording)
  return require("p4spectec.p4.bundled.events").list(self.instance, recording)
end

return Machine
