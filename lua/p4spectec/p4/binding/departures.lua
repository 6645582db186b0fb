-- The departures of p4c that a mechanization declares, and the choice among them.

---@class p4spectec.Departure
---@field name string
---@field effect "accepts"|"rejects"|"runs" what it changes
---@field default boolean whether it is on unless it is turned off
---@field description string one sentence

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

---Which departures the options turn on. Of several words for one departure the last decides.
---@param spec p4spectec.Spec
---@param options { p4c?: boolean, departures?: string[] } a name, or "no-" and a name
---@return table<string, boolean>? choice by name
---@return string? problem
function departures.choose(spec, options)
  local choice, names = {}, {}
  for index, departure in ipairs(departures.list(spec)) do
    choice[departure.name], names[index] = options.p4c or departure.default, departure.name
  end
  if options.p4c and not next(choice) then return nil, "these rules have no departures of p4c" end
  for _, word in ipairs(options.departures or {}) do
    local name = word:match "^no%-(.*)" or word
    if choice[name] == nil then
      local near = require("p4spectec.spelling").nearest(name, names)
      local advice = near and ("did you mean '%s'?"):format(near)
        or "`p4spectec departures` lists them"
      return nil, ("there is no departure '%s'; %s"):format(name, advice)
    end
    choice[name] = name == word
  end
  return choice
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
