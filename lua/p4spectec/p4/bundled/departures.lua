-- The departures of p4c that the rules declare.

local departures = {}

local function name_of(value)
  return (value:print():gsub("_", "-"))
end

local function constructor_of(name)
  return (name:upper():gsub("-", "_"))
end

---Every departure, in the order of the rules. A mechanization need not have any.
---@param spec p4spectec.Spec
---@return p4spectec.Departure[]
function departures.list(spec)
  if not next(spec:_hints "$departures") then return {} end
  local usual, all = {}, {}
  for _, value in ipairs { spec:call("usual_departures"):unpack() } do
    usual[name_of(value)] = true
  end
  for i, pair in ipairs { spec:call("departures"):unpack() } do
    local name, effect = name_of(pair[1]), spec:call("departure_effect", pair[1])
    all[i] = { name = name, effect = effect, default = usual[name] or false, description = pair[2] }
  end
  return all
end

---A choice as the rules take it. Equal choices give equal values, so that they share results.
---@param choice table<string, boolean>
---@return string[]
function departures.value(choice)
  local constructors = {}
  for name, on in pairs(choice) do
    constructors[#constructors + 1] = on and constructor_of(name) or nil
  end
  table.sort(constructors)
  return constructors
end

---Whether checking a program under this choice includes instantiating it.
---@param spec p4spectec.Spec
---@param choice table<string, boolean>
---@return boolean
function departures.instantiate(spec, choice)
  return next(choice) ~= nil and spec:call("always_instantiates", departures.value(choice))
end

return departures
