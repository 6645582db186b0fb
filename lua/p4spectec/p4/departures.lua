-- The choice among p4c's departures from the standard, and advice on it.

---@class p4spectec.Departure
---@field name string
---@field effect "accepts"|"rejects"|"runs" what it changes
---@field default boolean whether it is on unless it is turned off
---@field description string one sentence
---@field pass? string the passes of p4c that make it
---@field compilers string[] those that make it: "p4test", which `p4c` follows, and the targets

local departures = {}

local TEST_COMPILER = "p4test"

local function tofino(...)
  return { "__p4c__=1", "__p4c_major__=9", "__p4c_minor__=13", "__p4c_patchlevel__=4", ... }
end

-- The back ends of p4c, each with the macros that it defines.
local TARGETS = {
  bmv2 = { "__TARGET_BMV2__=1" },
  dpdk = {},
  ebpf = {},
  tofino = tofino "__TARGET_TOFINO__=1",
  tofino2 = tofino("__TARGET_TOFINO__=2", "__TOFINO2_VARIANT__=1"),
  ubpf = {},
}

---@type string[]
departures.TARGETS = {}
for name in pairs(TARGETS) do
  table.insert(departures.TARGETS, name)
end
table.sort(departures.TARGETS)

---The macros to define: those of the target, unless `define` has its own of that name.
---@param options { target?: string, define?: table }
---@return table? define as the preprocessor takes it
function departures.macros(options)
  if not options.target then return options.define end
  local all, taken = {}, {}
  for key, value in pairs(options.define or {}) do
    all[key] = value
    taken[tostring(type(key) == "string" and key or value):match "^[%w_]*"] = true
  end
  for _, definition in ipairs(TARGETS[options.target]) do
    if not taken[definition:match "^[%w_]*"] then table.insert(all, definition) end
  end
  return all
end

local function makes(compiler, departure)
  for _, name in ipairs(departure.compilers) do
    if name == compiler then return true end
  end
  return false
end

---Whether the options ask for anything but the usual departures.
---@param options { p4c?: boolean, target?: string, departures?: string[] }
---@return boolean
function departures.asked(options)
  return options.p4c or options.target ~= nil or next(options.departures or {}) ~= nil
end

---Which departures the options turn on. Of several words for one departure the last decides.
---@param declared p4spectec.Departure[]
---@param options { p4c?: boolean, target?: string, departures?: string[] } a name, or "no-NAME"
---@return table<string, boolean>? choice by name
---@return string? problem
function departures.choose(declared, options)
  if options.target and not TARGETS[options.target] then
    local known = table.concat(departures.TARGETS, ", ")
    return nil, ("there is no target '%s'; there are %s"):format(options.target, known)
  end
  local compiler = options.target or options.p4c and TEST_COMPILER
  if compiler and not declared[1] then return nil, "these rules have no departures of p4c" end
  local choice, names = {}, {}
  for index, departure in ipairs(declared) do
    choice[departure.name] = makes(compiler, departure) or departure.default
    names[index] = departure.name
  end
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

local function flipped(choice, names)
  local changed = {}
  for name, on in pairs(choice) do
    changed[name] = on
  end
  for _, name in ipairs(names) do
    changed[name] = not choice[name]
  end
  return changed
end

---Those of `names` that must be flipped in `choice`, given that flipping all of them helps.
local function needed(choice, names, helps)
  if #names == 1 then return names end
  local middle = #names // 2
  local first, second = { table.unpack(names, 1, middle) }, { table.unpack(names, middle + 1) }
  if helps(flipped(choice, first)) then return needed(choice, first, helps) end
  if helps(flipped(choice, second)) then return needed(choice, second, helps) end
  first = needed(flipped(choice, second), first, helps)
  second = needed(flipped(choice, first), second, helps)
  return table.move(second, 1, #second, #first + 1, first)
end

---The departures to flip, among those with an effect that are on or off. Nil if none would help.
local function remedy(declared, choice, effect, on, helps)
  local names = {}
  for _, departure in ipairs(declared) do
    if departure.effect == effect and choice[departure.name] == on then
      names[#names + 1] = departure.name
    end
  end
  return names[1] and helps(flipped(choice, names)) and needed(choice, names, helps) or nil
end

local function flags(words)
  return "--departure " .. table.concat(words, " --departure ")
end

---Adds to a rejection the check of p4c that made it, or else the departures that would lift it, if
---any would. It asks the rules again.
---@param failure p4spectec.ProgramFailure
---@param declared p4spectec.Departure[]
---@param choice table<string, boolean> under which the program is rejected
---@param accepts fun(choice: table<string, boolean>): any, p4spectec.Failure? runs the rules
---@param is_same fun(cause: p4spectec.Failure): boolean whether that is this rejection again
function departures.advise(failure, declared, choice, accepts, is_same)
  local function gets_further(other)
    local accepted, cause = accepts(other)
    return accepted or not is_same(cause)
  end

  local checks = remedy(declared, choice, "rejects", true, gets_further)
  if checks then
    failure.departures = {}
    for i, name in ipairs(checks) do
      failure.departures[i] = "no-" .. name
    end
    failure.message = ("%s; %s turns this check off"):format(
      failure.message,
      flags(failure.departures)
    )
    return
  end
  failure.departures = remedy(declared, choice, "accepts", false, accepts)
  if not failure.departures then return end
  failure.message = ("%s; the program is accepted with %s%s"):format(
    failure.message,
    flags(failure.departures),
    accepts(departures.choose(declared, { p4c = true })) and ", or with --p4c" or ""
  )
end

return departures
