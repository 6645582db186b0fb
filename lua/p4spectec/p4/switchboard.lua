-- A spec has one implementation of each extern, but may run many switches. Its switchboard passes
-- the calls on to the machine that is running. While none is, as during instantiation, they fail.

local specs = require "p4spectec.spec"

local WEAK_KEYS = { __mode = "k" }

---@class p4spectec.Switchboard
---@field machine p4spectec.Machine?
---@field private specialised_for table<p4spectec.Machine, true> the one whose code the engine uses
local Switchboard = {}
Switchboard.__index = Switchboard

---@type table<p4spectec.Spec, p4spectec.Switchboard>
local switchboards = setmetatable({}, WEAK_KEYS)

---@param spec p4spectec.Spec
---@param externs table<string, function> each takes the machine, and then up to five inputs
---@return p4spectec.Switchboard
function Switchboard.of(spec, externs)
  if switchboards[spec] then return switchboards[spec] end
  local self = setmetatable({ specialised_for = {} }, Switchboard)
  for name, answer in pairs(externs) do
    spec:_borrowing_extern(name, function(a, b, c, d, e)
      local machine = self.machine
      if machine then return answer(machine, a, b, c, d, e) end
    end)
  end
  switchboards[spec] = self
  return self
end

---Each machine owns the code that is specialised to its program.
local function specialise_for(self, machine)
  local engine = specs.internals(machine.instance.spec)
  machine.specialiser = machine.specialiser or engine:specialiser()
  engine:use(machine.specialiser)
  self.specialised_for = setmetatable({ [machine] = true }, WEAK_KEYS)
end

---Lets the engine use a machine's code without its externs, unless another machine is running.
---@param machine p4spectec.Machine
---@return true? whether it does
function Switchboard:turn_to(machine)
  if not (self.specialised_for[machine] or self.machine) then specialise_for(self, machine) end
  return self.specialised_for[machine]
end

---Connects the externs to a machine, or to none.
---@param machine p4spectec.Machine?
---@return p4spectec.Machine? previous
function Switchboard:attach(machine)
  local previous = self.machine
  self.machine = machine
  if machine and not self.specialised_for[machine] then specialise_for(self, machine) end
  return previous
end

---Calls `spec.run` or `spec.call` with the externs connected to a machine.
---@param machine p4spectec.Machine
---@param method function
---@return any, any, any
function Switchboard:connect(machine, method, ...)
  local outer = self:attach(machine)
  local first, second, third = method(machine.instance.spec, ...)
  -- A failure finds its derivation on first use by running again, which needs the externs too.
  if first == nil then assert(second.derivation) end
  self.machine = outer
  return first, second, third
end

return Switchboard
