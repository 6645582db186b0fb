-- The departures of p4c that the rules declare.

local departures = {}

local function name_of(value)
  return (value:print():gsub("_", "-"))
end

local function constructor_of(name)
  return (name:upper():gsub("-", "_"))
end

---Rules that were copied before they named passes and compilers follow all compilers alike.
local function describe(spec, departure, description, pass)
  local compilers = { "p4test", table.unpack(require("p4spectec.p4.departures").TARGETS) }
  return {
    name = name_of(departure),
    effect = spec:call("departure_effect", departure),
    description = description,
    pass = pass ~= "" and pass or nil,
    compilers = pass and { spec:call("made_by", departure):unpack() } or compilers,
  }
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
  for i, row in ipairs { spec:call("departures"):unpack() } do
    all[i] = describe(spec, row:unpack())
    all[i].default = usual[all[i].name] or false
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
