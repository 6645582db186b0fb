-- `make bench`: the CPU time of each workload in each mode, from the start of its process.

package.path = "lua/?.lua;lua/?/init.lua;" .. package.path
package.cpath = (os.getenv "P4SPECTEC_BUILD" or "build") .. "/?.so;" .. package.cpath

local MODES = { "--sl", "--sl --det", "--il", "--il --det" }
local RUNS = 3

-- This script is also the process that is measured.
if arg[1] then
  local status = require("p4spectec.cli").main(arg)
  io.stderr:write(os.clock())
  os.exit(status)
end

local function seconds(arguments)
  local process = assert(io.popen(("%s %s %s 2>&1 >/dev/null"):format(arg[-1], arg[0], arguments)))
  local report = process:read "a"
  assert(process:close(), report)
  return tonumber(report:match "[^\n]*$") or error(report) -- Warnings may come first.
end

local function best_of_runs(arguments)
  local best = math.huge
  for _ = 1, RUNS do
    best = math.min(best, seconds(arguments))
  end
  return ("%.3f"):format(best)
end

local function print_row(name, cells)
  print(("%-36s" .. ("%12s"):rep(#MODES)):format(name, table.unpack(cells)))
end

local folder <close> = require("tests.support").folder {}
print_row(("CPU seconds, best of %d"):format(RUNS), MODES)
for _, workload in ipairs(require "tests.bench.workloads") do
  local arguments, cells = workload.arguments(folder), {}
  for index, mode in ipairs(MODES) do
    cells[index] = best_of_runs(arguments .. " " .. mode)
  end
  print_row(workload.name, cells)
end

-- The mutants are tried in a worker, whose time only the shell can add.
local MUTANTS = 30000
local GENERATE =
  "bin/p4spectec generate examples/forward.p4 -j 1 --mutants %d -o %s/out >/dev/null && times"
local shell <close> = assert(io.popen(GENERATE:format(MUTANTS, folder.path)))
local total = 0
for minutes, rest in shell:read("a"):gmatch "(%d+)m([%d.]+)s" do
  total = total + 60 * minutes + rest
end
assert(total > 0, "generate failed")
print(("%-36s%12.0f"):format("generate: mutants a second", MUTANTS / total))
