-- The choice among p4c's departures from the standard, and advice on it.

---@class p4spectec.Departure
---@field name string
---@field effect "accepts"|"rejects"|"runs" what it changes
---@field default boolean whether it is on unless it is turned off
---@field description string one sentence

local departures = {}

---Which departures the options turn on. Of several words for one departure the last decides.
---@param declared p4spectec.Departure[]
---@param options { p4c?: boolean, departures?: string[] } a name, or "no-" and a name
---@return table<string, boolean>? choice by name
---@return string? problem
function departures.choose(declared, options)
  local choice, names = {}, {}
  for index, departure in ipairs(declared) do
    choice[departure.name], names[index] = options.p4c or departure.default, departure.name
  end
  if options.p4c and not next(choice) then return nil, "these rules have no departures of p4c" end
  for _, word in ipairs(options.departures or {}) do
    local name = word:match "^no%-(.*)" or word
    if choice[name] == nil then
      local near = require("p4spectec.base.spelling").nearest(name, names)
      local advice = near and ("did you mean '%s'?"):format(near)
        or "`p4spectec departures` lists them"
      return nil, ("there is no departure '%s'; %s"):format(name, advice)
    end
    choice[name] = name == word
  end
  return choice
end

local function with(choice, names)
  local changed = {}
  for name, on in pairs(choice) do
    changed[name] = on
  end
  for _, name in ipairs(names) do
    changed[name] = true
  end
  return changed
end

---Those of `names` that are needed on top of `choice`, which with all of them is enough.
local function needed(choice, names, accepts)
  if #names == 1 then return names end
  local middle = #names // 2
  local first, second = { table.unpack(names, 1, middle) }, { table.unpack(names, middle + 1) }
  if accepts(with(choice, first)) then return needed(choice, first, accepts) end
  if accepts(with(choice, second)) then return needed(choice, second, accepts) end
  first = needed(with(choice, second), first, accepts)
  second = needed(with(choice, first), second, accepts)
  return table.move(second, 1, #second, #first + 1, first)
end

---Adds to a rejection the departures that would lift it, if any would. It asks the rules again.
---@param failure p4spectec.ProgramFailure
---@param declared p4spectec.Departure[]
---@param choice table<string, boolean> under which the program is rejected
---@param accepts fun(choice: table<string, boolean>): boolean
function departures.advise(failure, declared, choice, accepts)
  local all, allowances = {}, {}
  for i, departure in ipairs(declared) do
    all[i] = departure.name
    if departure.effect == "accepts" and not choice[departure.name] then
      allowances[#allowances + 1] = departure.name
    end
  end
  if not (allowances[1] and accepts(with(choice, allowances))) then return end
  failure.departures = needed(choice, allowances, accepts)
  failure.message = ("%s; the program is accepted with --departure %s%s"):format(
    failure.message,
    table.concat(failure.departures, " --departure "),
    accepts(with(choice, all)) and ", or with --p4c" or ""
  )
end

return departures
