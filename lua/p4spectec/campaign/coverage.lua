-- The coverage of a spec's rules, as a report holds it. All counts are numbers of tests.

local location = require "p4spectec.base.location"

---@alias p4spectec.Witness { name: string, bytes: integer } a test, and the size of its files

---@class p4spectec.PremiseCoverage
---@field line integer
---@field held integer
---@field failed integer
---@field can_fail? boolean an older report does not tell
---@field smallest? p4spectec.Witness of the tests in which it failed

---@class p4spectec.RuleCoverage
---@field name string a rule, or the function of a clause
---@field file string
---@field line integer
---@field fired integer
---@field optional? boolean whether it is one of those that run only if an option asks
---@field smallest? p4spectec.Witness
---@field premises p4spectec.PremiseCoverage[]

---@class p4spectec.Coverage
---@field files { name: string, text: string }[]
---@field rules p4spectec.RuleCoverage[]

local coverage = {}

---The relation or function that a rule belongs to: `Stmt_ok` for `Stmt_ok/if`.
---@param rule_name string
---@return string
function coverage.callee_of(rule_name)
  return rule_name:match "^[^/]*"
end

---@param a? p4spectec.Witness
---@param b? p4spectec.Witness
---@return p4spectec.Witness?
function coverage.smaller(a, b)
  if not (a and b) then return a or b end
  if a.bytes ~= b.bytes then return a.bytes < b.bytes and a or b end
  return location.before(b.name, a.name) and b or a
end

---Whether two have the same rules. Their files may be in different places.
---@param a p4spectec.Coverage
---@param b p4spectec.Coverage
---@return boolean
function coverage.is_same_spec(a, b)
  local valid_utf8 = require("p4spectec.base.source").valid_utf8
  if #a.files ~= #b.files or #a.rules ~= #b.rules then return false end
  for index, file in ipairs(a.files) do
    if valid_utf8(file.text) ~= valid_utf8(b.files[index].text) then return false end
  end
  for index, rule in ipairs(a.rules) do
    if #rule.premises ~= #b.rules[index].premises then return false end
  end
  return true
end

---@param premise p4spectec.PremiseCoverage
---@return boolean
function coverage.can_fail(premise)
  return premise.can_fail ~= false
end

local function sum_of_rules(a, b)
  local rule = { name = a.name, file = a.file, line = a.line, premises = {} }
  rule.optional = a.optional or b.optional
  rule.fired, rule.smallest = a.fired + b.fired, coverage.smaller(a.smallest, b.smallest)
  for index, premise in ipairs(a.premises) do
    local other = b.premises[index]
    rule.premises[index] = {
      line = premise.line,
      held = premise.held + other.held,
      failed = premise.failed + other.failed,
      can_fail = coverage.can_fail(premise) and coverage.can_fail(other),
      smallest = coverage.smaller(premise.smallest, other.smallest),
    }
  end
  return rule
end

---@param a p4spectec.Coverage
---@param b p4spectec.Coverage of the same spec
---@return p4spectec.Coverage
function coverage.sum(a, b)
  local rules = {}
  for index, rule in ipairs(a.rules) do
    rules[index] = sum_of_rules(rule, b.rules[index])
  end
  return { files = a.files, rules = rules }
end

---The rules that count: the optional ones only if any of them fired.
---@param covered p4spectec.Coverage
---@return p4spectec.RuleCoverage[]
function coverage.counted(covered)
  local required = {}
  for _, rule in ipairs(covered.rules) do
    if rule.optional and rule.fired > 0 then return covered.rules end
    required[#required + 1] = not rule.optional and rule or nil
  end
  return required
end

---@param rules p4spectec.RuleCoverage[]
---@return table<"rules"|"fired"|"premises"|"fallible"|"held"|"failed"|"both", integer>
function coverage.totals(rules)
  local totals = { rules = #rules, fired = 0, premises = 0, held = 0, failed = 0, both = 0 }
  totals.fallible = 0
  for _, rule in ipairs(rules) do
    totals.fired = totals.fired + math.min(rule.fired, 1)
    for _, premise in ipairs(rule.premises) do
      totals.premises = totals.premises + 1
      totals.fallible = totals.fallible + (coverage.can_fail(premise) and 1 or 0)
      totals.held = totals.held + math.min(premise.held, 1)
      totals.failed = totals.failed + math.min(premise.failed, 1)
      totals.both = totals.both + math.min(premise.held, premise.failed, 1)
    end
  end
  return totals
end

---The rules that count, by their files.
---@param covered p4spectec.Coverage
---@return { name: string, text: string, rules: p4spectec.RuleCoverage[] }[]
function coverage.by_file(covered)
  local list, named = {}, {}
  for _, file in ipairs(covered.files) do
    named[file.name] = { name = file.name, text = file.text, rules = {} }
  end
  for _, rule in ipairs(coverage.counted(covered)) do
    local file = named[rule.file]
    list[#list + 1] = not file.rules[1] and file or nil
    table.insert(file.rules, rule)
  end
  table.sort(list, function(a, b)
    return location.before(a.name, b.name)
  end)
  return list
end

return coverage
