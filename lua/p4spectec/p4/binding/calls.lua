-- The way from the rules to the architecture: extern calls, watched tables and unspecified values.

local handles = require("p4spectec.p4.binding.handles")
local objects = require("p4spectec.p4.binding.objects")
local values = require("p4spectec.p4.binding.values")

local calls = {}

--- A call of an extern function or method, which the architecture answers by changing it.
---@class p4spectec.Call
---@field name string
---@field object p4spectec.Object? absent for a function
---@field arguments p4spectec.Value[] in the order of the parameters
---@field count integer the position of the last argument
---@field parameter_names string[]
---@field blank p4spectec.Value of the type of the result
---@field position integer?
---@field store userdata
---@field private machine p4spectec.Machine
---@field private actuals userdata the arguments in the order of evaluation
---@field private signal table?
local Call = {}

local function parameter_names(actuals)
  local names = {}
  for i = 1, #actuals do
    names[actuals[i].POSITION + 1] = actuals[i].NAME
  end
  return names
end

local call_metatable = {
  __index = function(call, key)
    return key == "parameter_names" and parameter_names(call.actuals) or Call[key]
  end,
}

--- Writes an `out` or `inout` argument.
---@param position integer
---@param data any
function Call:set(position, data)
  local actuals = self.actuals
  for i = 1, #actuals do
    local actual = actuals[i]
    if actual.POSITION + 1 == position then
      self.arguments[position] = values.like(self.arguments[position], data)
      self.actuals = actuals:with(i, actual:with("VALUE", self.arguments[position]))
      return
    end
  end
  error(("`%s` has no argument %s"):format(self.name, position), 0)
end

---@param data any what the call returns
function Call:result(data)
  self.signal = { "RETURN _", values.like(self.blank, data) }
end

---@param name string the error with which the parser goes to `reject`
function Call:reject(name)
  self.signal = { "REJECT _", name, at = self.position }
end

--- Runs the program's implementation of an abstract method of the call's object.
---@param method string
---@param arguments any[]
---@return p4spectec.Value? result
---@return p4spectec.Value[] final values of the parameters
function Call:invoke(method, arguments)
  local store, result, outs = self.machine:invoke(self.store, self.object, method, arguments)
  if not store then error(result, 0) end
  self.store = store
  return result, outs
end

local function new_call(machine, store, request)
  local id, name, actuals, blank = request:unpack()
  local arguments, count = {}, 0
  for i = 1, #actuals do
    local actual = actuals[i]
    local position = actual.POSITION + 1
    arguments[position], count = actual.VALUE, math.max(count, position)
  end
  local instance = machine.instance
  id = handles.present(id)
  return setmetatable({
    name = name,
    object = id and (instance.objects[id] or objects.describe(instance, store, id)),
    arguments = arguments,
    count = count,
    blank = blank,
    position = request:position(),
    store = store,
    machine = machine,
    actuals = actuals,
  }, call_metatable)
end

local function extern_call(machine, store, request)
  local call = new_call(machine, store, request)
  machine.host.call(call)
  return call.store, call.actuals, call.signal or { "RETURN _", call.blank }
end

local function table_applied(machine, store, id, serial)
  local notify = machine.host.table_applied
  return notify and notify(store, machine.instance.objects[id], handles.present(serial)) or store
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

--- A spec has one implementation of each extern, which passes calls on to the running machine.
--- While none runs, as during instantiation, they fail.
---@param spec table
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
