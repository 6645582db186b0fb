-- The run-time half of the binding begins here: a typed program is instantiated once, and any
-- number of machines then run it.

local calls = require "p4spectec.p4.bundled.calls"
local Machine = require "p4spectec.p4.bundled.machine"
local forms = require "p4spectec.p4.bundled.values"
local objects = require "p4spectec.p4.bundled.objects"
local values = require "p4spectec.arch.values"

local runtime = {}

---@class p4spectec.bundled.Instance : p4spectec.Instance
---@field spec p4spectec.Spec
---@field store userdata as instantiation leaves it
local Instance = {
  list = objects.list,
  annotated_fields = objects.annotated_fields,
  calls = objects.calls,
  machine = Machine.new,
}

function Instance:package_position(name)
  for _, unit in ipairs(self.parsed.units) do
    for _, node in ipairs(unit.shared and unit.declarations or {}) do
      if node.kind == "package" and node.name.text == name then return unit.base + node.at end
    end
  end
end

local instance_metatable = {
  __index = function(instance, key)
    if key ~= "main" then return Instance[key] end
    local main = instance.objects.main
    return main and main.kind == "package" and main or nil
  end,
}

local function lazy_objects(instance)
  return setmetatable({}, {
    __index = function(described, id)
      local object = type(id) == "string" and objects.describe(instance, instance.store, id) or nil
      if object then described[id] = object end
      return object
    end,
  })
end

local function first_store(spec, ir, choice)
  if not (choice and next(spec:_hints "Program_departing_inst")) then
    return spec:run("Program_inst", ir)
  end
  local departures = require "p4spectec.p4.bundled.departures"
  return spec:run("Program_departing_inst", departures.value(choice), ir)
end

---@param spec p4spectec.Spec
---@param ir userdata the typed program
---@param choice? table<string, boolean> of departures; by default the usual ones
---@param parsed p4spectec.Parsed
---@return p4spectec.Instance? instance
---@return table? failure
function runtime.instantiate(spec, ir, choice, parsed)
  calls.switchboard(spec)
  local store, failure = first_store(spec, ir, choice)
  if not store then return nil, failure end
  values.define(spec, store, forms)
  local instance = setmetatable({ spec = spec, store = store, parsed = parsed }, instance_metatable)
  instance.objects = lazy_objects(instance)
  return instance
end

return runtime
