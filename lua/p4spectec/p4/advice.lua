-- Finds the departures for want of which a program is rejected, by asking the rules again.

local departures = require "p4spectec.p4.binding.departures"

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

---Adds to a rejection the departures that would lift it, if any would.
---@param failure p4spectec.ProgramFailure
---@param spec p4spectec.Spec
---@param choice table<string, boolean> under which the program is rejected
---@param accepts fun(choice: table<string, boolean>): boolean
local function advise(failure, spec, choice, accepts)
  local all, allowances = {}, {}
  for i, departure in ipairs(departures.list(spec)) do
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

return advise
