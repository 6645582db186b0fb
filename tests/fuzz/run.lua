-- Usage: lua5.4 tests/fuzz/run.lua FOLDER SECONDS SEED TARGET...
-- Gives each target that much CPU time, and keeps one input for each kind of fault in
-- FOLDER/TARGET/findings. The work is done in rounds by a child, which a fault may kill.

local files = require "p4spectec.base.files"
local lfs = require "lfs"
local seeds = require "tests.fuzz.seeds"
local support = require "tests.support"

local ROUND_SECONDS = 60
-- A child that outlives its round by so much hangs in C, where it cannot stop itself.
local GRACE_SECONDS = 60

local quoted = support.quoted

local function record_death(folder, seed)
  local stem = ("%s/findings/death-%d"):format(folder, seed)
  os.rename(folder .. "/input", stem .. ".input")
  os.rename(folder .. "/log", stem .. ".txt")
end

---Runs round.lua, and says whether it ended well.
local function child(name, folder, seconds, arguments)
  local line = "ulimit -t %d; P4SPECTEC_CACHE=%s/cache %s tests/fuzz/round.lua %s %s %s >%s 2>&1"
  local place, log = quoted(folder), quoted(folder .. "/log")
  local limit = seconds + GRACE_SECONDS
  local survived, how, code =
    os.execute(line:format(limit, place, quoted(arg[-1]), name, place, arguments, log))
  if code == 130 or how == "signal" and code == 2 then os.exit(130) end
  return survived
end

local function forget_mended(name, folder)
  for _, path in ipairs(seeds.paths(folder .. "/findings", "%.input$")) do
    if child(name, folder, 0, quoted(path)) then
      os.remove(path)
      os.remove((path:gsub("input$", "txt")))
    end
  end
end

---@return integer runs, number seconds
local function round(name, folder, seconds, seed)
  os.remove(folder .. "/progress")
  local survived = child(name, folder, seconds, seconds .. " " .. seed)
  if not lfs.attributes(folder .. "/progress") then
    error(("the target %s does not start:\n%s"):format(name, support.read(folder .. "/log")), 0)
  end
  if not survived then record_death(folder, seed) end
  local runs, spent = support.read(folder .. "/progress"):match "(%d+) (%S+)"
  return tonumber(runs), tonumber(spent)
end

---@return integer findings
local function fuzz(name, folder, seconds, seed)
  assert(files.make_folder(folder .. "/findings"))
  forget_mended(name, folder)
  local runs, spent = 0, 0
  while spent < seconds do
    local left = math.min(ROUND_SECONDS, math.ceil(seconds - spent))
    local more_runs, more_seconds = round(name, folder, left, seed)
    runs, spent, seed = runs + more_runs, spent + math.max(more_seconds, 1), seed + 1
  end
  local findings = seeds.paths(folder .. "/findings", "%.txt$")
  print(("%s: %d inputs in %.0f s, %d findings"):format(name, runs, spent, #findings))
  for _, path in ipairs(findings) do
    print(("  %s: %s"):format(path, support.read(path):match "[^\n]*%a[^\n]*"))
  end
  io.stdout:flush()
  return #findings
end

local root, seconds, seed = arg[1], math.tointeger(arg[2]), math.tointeger(arg[3])
local findings = 0
for index = 4, #arg do
  findings = findings + fuzz(arg[index], root .. "/" .. arg[index], seconds, seed)
end
os.exit(findings == 0)
