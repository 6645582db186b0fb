-- Coverage as an LCOV tracefile. A rule or clause is a function, and a premise is a line with two
-- branches: it held, and, if it can, it failed.

local coverage = require "p4spectec.campaign.coverage"
local sorted_keys = require("p4spectec.base.json").sorted_keys
local text = require "p4spectec.campaign.text"

local lcov = {}

---LCOV tells functions by their names, so those that share one are numbered: `$f`, `$f#2`.
local function add_functions(add, rules)
  local uses = {}
  for _, rule in ipairs(rules) do
    uses[rule.name] = (uses[rule.name] or 0) + 1
    local name = text.one_line(rule.name) .. (uses[rule.name] > 1 and "#" .. uses[rule.name] or "")
    add("FN:%d,%s", rule.line, name)
    add("FNDA:%d,%s", rule.fired, name)
  end
  add("FNF:%d\nFNH:%d", #rules, coverage.totals(rules).fired)
end

local function add_branches(add, rules)
  local blocks = {}
  for _, rule in ipairs(rules) do
    for _, premise in ipairs(rule.premises) do
      local block, reached = blocks[premise.line] or 0, premise.held + premise.failed > 0
      add("BRDA:%d,%d,0,%s", premise.line, block, reached and premise.held or "-")
      if coverage.can_fail(premise) then
        add("BRDA:%d,%d,1,%s", premise.line, block, reached and premise.failed or "-")
      end
      blocks[premise.line] = block + 1
    end
  end
  local totals = coverage.totals(rules)
  add("BRF:%d\nBRH:%d", totals.premises + totals.fallible, totals.held + totals.failed)
end

---A premise counts whether it held or failed, as genhtml refuses a taken branch on a line that
---never ran. A line with several things on it has the highest of their counts.
local function add_lines(add, rules)
  local counts, hit = {}, 0
  for _, rule in ipairs(rules) do
    counts[rule.line] = math.max(counts[rule.line] or 0, rule.fired)
    for _, premise in ipairs(rule.premises) do
      counts[premise.line] = math.max(counts[premise.line] or 0, premise.held, premise.failed)
    end
  end
  local lines = sorted_keys(counts)
  for _, line in ipairs(lines) do
    add("DA:%d,%d", line, counts[line])
    hit = hit + math.min(counts[line], 1)
  end
  add("LF:%d\nLH:%d", #lines, hit)
end

---@param report p4spectec.Report
---@return string
function lcov.write(report)
  local lines = {}
  local function add(format, ...)
    lines[#lines + 1] = format:format(...) .. "\n"
  end
  for _, file in ipairs(coverage.by_file(report.coverage)) do
    add("TN:\nSF:%s", text.one_line(file.name))
    add_functions(add, file.rules)
    add_branches(add, file.rules)
    add_lines(add, file.rules)
    add "end_of_record"
  end
  return table.concat(lines)
end

return lcov
