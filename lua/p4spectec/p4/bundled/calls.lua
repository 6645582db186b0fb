-- The way from the rules to the architecture: extern calls, watched tables and unspecified values.

local handles = require "p4spectec.base.handles"
local objects = require "p4spectec.p4.bundled.objects"
local values = require "p4spectec.arch.values"

local calls = {}

---A call of an extern function or method, which the architecture answers by changing it.
---@class p4spectec.Call
---@field name string
---@field object p4spectec.Object? absent for a function
---@field arguments p4spectec.P4Value[] in the order of the parameters
---@field count integer the position of the last argument
---@field parameter_names string[]
---@field blank p4spectec.P4Value of the type of the result
---@field position integer?
---@field store userdata
---@field private machine p4spectec.Machine
---@field private final userdata the values of the arguments, in the order of evaluation
---@field private source userdata the caller's variables, and the arguments as they are written
---@field private order integer[] where each parameter comes in that order
---@field private signal table?
local Call = {}
Call.__index = Call

---Writes an `out` or `inout` argument.
---@param position integer
---@param data any
function Call:set(position, data)
  local index = self.order[position]
  if not index then error(("`%s` has no argument %s"):format(self.name, position), 0) end
  self.arguments[position] = values.like(self.arguments[position], data)
  self.final = self.final:with(index, self.arguments[position])
end

---The bits of an argument, without the fields that it takes from invalid headers.
---@param position integer
---@return string bytes padded at the end
---@return integer bits
function Call:serialize_valid(position)
  local machine, index, value = self.machine, self.order[position] - 1, self.arguments[position]
  return machine:to_bytes(machine:call("serialize_valid", self.store, self.source, index, value))
end

---@param data any what the call returns
function Call:result(data)
  self.signal = { "RETURN _", values.like(self.blank, data) }
end

---@param name string the error with which the parser goes to `reject`
function Call:reject(name)
  self.signal = { "REJECT _", name, at = self.position }
end

---Runs the program's implementation of an abstract method of the call's object.
---@param method string
---@param arguments any[]
---@return p4spectec.P4Value? result
---@return p4spectec.P4Value[] final values of the parameters
function Call:invoke(method, arguments)
  local store, result, outs = self.machine:invoke(self.store, self.object, method, arguments)
  if not store then error(result, 0) end
  self.store = store
  return result, outs
end

local function order_arguments(call, positions, names, given)
  for index = 1, #positions do
    local position = positions[index] + 1
    call.order[position], call.parameter_names[position] = index, names[index]
    call.arguments[position] = given[index]
    if position > call.count then call.count = position end
  end
  return call
end

local function new_call(machine, store, request)
  local id, name, positions, names, given, blank, source = request:unpack()
  local instance = machine.instance
  id = handles.present(id)
  local call = setmetatable({
    name = name,
    object = id and (instance.objects[id] or objects.describe(instance, store, id)),
    arguments = {},
    parameter_names = {},
    count = 0,
    blank = blank,
    position = request:position(),
    store = store,
    machine = machine,
    final = given,
    source = source,
    order = {},
  }, Call)
  return order_arguments(call, { positions:unpack() }, { names:unpack() }, { given:unpack() })
end

local function extern_call(machine, store, request)
  local call = new_call(machine, store, request)
  machine.host.call(call)
  return call.store, call.final, call.signal or { "RETURN _", call.blank }
end

local function table_applied(machine, store, id, serial)
  local notify = machine.host.table_applied
  if not notify then return { store, {} } end
  local changed, requests = notify(store, machine.instance.objects[id], handles.present(serial))
  return { changed, requests or {} }
end

local function unspecified_scalar(machine, _, blank)
  if values.kind(blank) == "void" then return blank end
  local data = machine.host.unspecified(blank)
  return data == nil and blank or values.like(blank, data)
end

local EXTERNS = {
  Extern_call = extern_call,
  table_applied = table_applied,
  unspecified_scalar = unspecified_scalar,
}

---@class p4spectec.Switchboard
---@field machine p4spectec.Machine? the one that is running
---@field machines integer how many there have been

---@type table<table, p4spectec.Switchboard>
local switchboards = setmetatable({}, { __mode = "k" })

---A spec has one implementation of each extern, which passes calls on to the running machine.
---While none runs, as during instantiation, they fail.
---@param spec p4spectec.Spec
---@return p4spectec.Switchboard
function calls.switchboard(spec)
  if switchboards[spec] then return switchboards[spec] end
  local switchboard = { machines = 0 }
  for name, answer in pairs(EXTERNS) do
    spec:extern(name, function(...)
      if switchboard.machine then return answer(switchboard.machine, ...) end
    end, { pure = true })
  end
  switchboards[spec] = switchboard
  return switchboard
end

return calls
