-- A spec has one implementation of each extern, but may run many switches. Its switchboard passes
-- the calls on to the machine that is running. While none is, as during instantiation, they fail.

---@class p4spectec.Switchboard
---@field private machine p4spectec.Machine?
local Switchboard = {}
Switchboard.__index = Switchboard

---@type table<p4spectec.Spec, p4spectec.Switchboard>
local switchboards = setmetatable({}, { __mode = "k" })

---@param spec p4spectec.Spec
---@param externs table<string, function> each takes the machine, and then the extern's inputs
---@return p4spectec.Switchboard
function Switchboard.of(spec, externs)
  if switchboards[spec] then return switchboards[spec] end
  local self = setmetatable({}, Switchboard)
  for name, answer in pairs(externs) do
    spec:extern(name, function(...)
      if self.machine then return answer(self.machine, ...) end
    end, { pure = true })
  end
  switchboards[spec] = self
  return self
end

---Calls `spec.run` or `spec.call` with the externs connected to a machine.
---@param machine p4spectec.Machine
---@param method function
---@return any, any, any
function Switchboard:connect(machine, method, ...)
  local outer = self.machine
  self.machine = machine
  local first, second, third = method(machine.instance.spec, ...)
  -- A failure finds its derivation on first use by running again, which needs the externs too.
  if first == nil then assert(second.derivation) end
  self.machine = outer
  return first, second, third
end

return Switchboard
