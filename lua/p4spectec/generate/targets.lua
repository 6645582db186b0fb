-- The targets of a spec: the premises that can fail, and the relations and functions that lack
-- a case.

local callee_of = require("p4spectec.campaign.coverage").callee_of

---@class p4spectec.Target
---@field name string for its file; no other target has it
---@field title string such as "premise 2 of Stmt_ok/if"
---@field file string
---@field line integer
---@field package counter integer counts its failures
---@field package site integer is among the causes of a failure; see `faults.causes`
---@field package rule? integer the counter of its rule
---@field package rules integer[] those of all rules of its relation or function

---@param spec p4spectec.Spec loaded with `coverage`
---@return p4spectec.Target[] targets
---@return integer[] rules the counters of all
return function(spec)
  local targets, all, counters, first, taken = {}, {}, {}, {}, {}
  local function add(target, name, rule, line)
    name = name:gsub("^%$", ""):gsub("[^%w_]+", "-")
    while taken[name:lower()] do
      name = name .. "_"
    end
    taken[name:lower()], target.name = true, name
    target.file, target.line, target.rules = rule.file, line, counters[callee_of(rule.name)]
    targets[#targets + 1] = target
  end
  for _, rule in ipairs(spec:coverage()) do
    local callee = callee_of(rule.name)
    first[callee], counters[callee] = first[callee] or rule, counters[callee] or {}
    table.insert(counters[callee], rule.counter)
    table.insert(all, rule.counter)
    local clause = callee:find "^%$" and #counters[callee]
    local owner = clause and ("clause %d of %s"):format(clause, callee) or rule.name
    for index, premise in ipairs(rule.premises) do
      if premise.can_fail then
        local target =
          { counter = premise.failed_counter, site = premise.site, rule = rule.counter }
        target.title = ("premise %d of %s"):format(index, owner)
        add(
          target,
          rule.name .. (clause and "-" .. clause or "") .. "-" .. index,
          rule,
          premise.line
        )
      end
    end
  end
  for _, gap in ipairs(spec._engine:gaps()) do
    local target =
      { counter = gap.counter, site = gap.site, title = "a missing case of " .. gap.name }
    add(target, gap.name .. "-none", first[gap.name], first[gap.name].line)
  end
  return targets, all
end
