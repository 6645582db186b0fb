-- Counts, for each of the engine's counters, the tests that hit it, and remembers the smallest.
-- Tests are counted and not hits, so the figures do not depend on how the work was divided.

local coverage = require "p4spectec.campaign.coverage"
local lfs = require "lfs"

---@class p4spectec.campaign.Tally
---@field private listing { files: table[], rules: table[] } from a worker
---@field private tests table<integer, integer>
---@field private smallest table<integer, p4spectec.Witness>
local Tally = {}
Tally.__index = Tally

---@return p4spectec.campaign.Tally
function Tally.new(listing)
  return setmetatable({ listing = listing, tests = {}, smallest = {} }, Tally)
end

---@return boolean
function Tally:is_for(listing)
  return coverage.is_same_spec(self.listing, listing)
end

local function size_of(path)
  return path and lfs.attributes(path, "size") or 0
end

---@param test p4spectec.campaign.Planned
---@param counters integer[] those that it hit, each once
function Tally:add(test, counters)
  local witness = { name = test.name, bytes = size_of(test.program) + size_of(test.stf) }
  local tests, smallest = self.tests, self.smallest
  for _, counter in ipairs(counters) do
    tests[counter] = (tests[counter] or 0) + 1
    smallest[counter] = coverage.smaller(smallest[counter], witness)
  end
end

function Tally:premise(premise)
  return {
    line = premise.line,
    held = self.tests[premise.held_counter] or 0,
    failed = self.tests[premise.failed_counter] or 0,
    can_fail = premise.can_fail,
    smallest = self.smallest[premise.failed_counter],
  }
end

---@return p4spectec.Coverage
function Tally:coverage()
  local rules = {}
  for index, rule in ipairs(self.listing.rules) do
    local premises = {}
    for position, premise in ipairs(rule.premises) do
      premises[position] = self:premise(premise)
    end
    rules[index] = { name = rule.name, file = rule.file, line = rule.line, premises = premises }
    rules[index].optional = rule.optional
    rules[index].fired = self.tests[rule.counter] or 0
    rules[index].smallest = self.smallest[rule.counter]
  end
  return { files = self.listing.files, rules = rules }
end

return Tally
