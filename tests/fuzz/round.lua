-- Usage: lua5.4 tests/fuzz/round.lua TARGET FOLDER SECONDS SEED
--        lua5.4 tests/fuzz/round.lua TARGET FOLDER INPUT          tries one input again
--
-- A target is a module of targets/ with `seeds`, `words` and `try(path, text)`. That raises an
-- error on a fault, and else tells what became of the input. A new outcome makes the input a seed.
-- It may have its own `mutate`, and `is_sound(path)`, which tells good seeds from broken ones.

local core = require "p4spectec.core"
local mutate = require "tests.fuzz.mutate"
local support = require "tests.support"

local HANG_SECONDS = 15

local target, folder = require("tests.fuzz.targets." .. arg[1]), arg[2]
local input = folder .. "/input"

local write = support.write

-- What is left of a message without the parts that come from the input.
local function kind_of(message)
  local line = message:match("[^\n]*"):sub(1, 200)
  return (line:gsub("`.-`", ""):gsub("'.-'", ""):gsub('".-"', ""):gsub("%S*[%d$_/]%S*", ""))
end

local function try(text)
  write(input, text)
  local deadline, is_late = os.clock() + HANG_SECONDS, false
  debug.sethook(function()
    if os.clock() < deadline then return end
    deadline, is_late = math.huge, true
    error "out of time"
  end, "", 100000)
  local survived, outcome = xpcall(target.try, function(problem)
    return debug.traceback(tostring(problem), 2)
  end, input, text)
  debug.sethook()
  if is_late or os.clock() > deadline then return false, "a hang\n" .. tostring(outcome) end
  return survived, outcome
end

local function keep_finding(text, report)
  local stem = ("%s/findings/%s"):format(folder, core.hash(kind_of(report)):sub(1, 8))
  local older <close> = io.open(stem .. ".input", "rb")
  if older and older:seek "end" <= #text then return end
  write(stem .. ".input", text)
  write(stem .. ".txt", report .. "\n")
end

if not arg[4] then
  local survived, outcome = try(support.read(arg[3]))
  print(outcome)
  os.exit(survived, true)
end

---Changing a seed that is already broken seldom gets far, so few of those are kept.
local function first_corpus()
  if not target.is_sound then return target.seeds end
  local corpus, is_sound = {}, {}
  for _, text in ipairs(target.seeds) do
    if is_sound[text] == nil then
      write(input, text)
      is_sound[text] = target.is_sound(input)
    end
    corpus[#corpus + 1] = (is_sound[text] or math.random(10) == 1) and text or nil
  end
  return corpus
end

math.randomseed(math.tointeger(arg[4]))
local corpus, outcomes, runs = first_corpus(), {}, 0
local started = os.clock()
repeat
  local parent = corpus[math.random(#corpus)]
  local text = (target.mutate or mutate)(parent, corpus, target.words)
  runs = runs + 1
  write(folder .. "/progress", ("%d %.2f"):format(runs, os.clock() - started))
  local survived, outcome = try(text)
  if not survived then
    keep_finding(text, outcome)
  elseif not outcomes[kind_of(outcome)] and #text < #parent + 1000 then
    outcomes[kind_of(outcome)], corpus[#corpus + 1] = true, text
  end
until os.clock() - started > tonumber(arg[3])
write(folder .. "/progress", ("%d %.2f"):format(runs, os.clock() - started))
