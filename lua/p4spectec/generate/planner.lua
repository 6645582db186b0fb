-- What a run of `generate` knows of its targets and seeds, and where it hunts next. All of it
-- follows from the order of the calls, so a run can be repeated.

---@class p4spectec.generate.Seed
---@field file string
---@field size integer

---@class p4spectec.generate.Planner
---@field targets p4spectec.Target[]
---@field seeds p4spectec.generate.Seed[]
---@field failed table<integer, true> the counters that the given and the written programs hit
---@field fired table<integer, true> those that the seeds hit
---@field covered table<integer, true> those that the given programs hit
---@field claimed table<integer, true> the targets that are causes for a program that was found
---@field private rules integer[] their counters
---@field private shard integer[]
---@field private reaching table<integer, p4spectec.generate.Seed[]> by the counter of a rule
---@field private tries table<integer, integer> by target, how often it was an aim
---@field private misses table<integer, integer> by counter, how often it was hit to no avail
---@field private state integer of the random numbers
local Planner = {}
Planner.__index = Planner

-- A hunt has this many aims. A counter that was missed this often is watched only by its own hunts.
local AIMS, MOST_MISSES = 4, 6

---@param targets p4spectec.Target[]
---@param rules integer[]
---@param settings { seed: integer?, shard: integer[]? }
---@return p4spectec.generate.Planner
function Planner.new(targets, rules, settings)
  local self = { targets = targets, rules = rules, shard = settings.shard or { 1, 1 } }
  self.seeds, self.failed, self.fired, self.claimed, self.covered = {}, {}, {}, {}, {}
  self.reaching, self.tries, self.misses, self.state = {}, {}, {}, settings.seed or 0
  return setmetatable(self, Planner)
end

---From 1 to n. It leaves the numbers of `math.random` to the script.
function Planner:random(n)
  self.state = self.state * 6364136223846793005 + 1442695040888963407
  return (self.state >> 33) % n + 1
end

---@param set table<integer, true>
---@param counters integer[]
function Planner.mark(set, counters)
  for _, counter in ipairs(counters) do
    set[counter] = true
  end
end

---@param seed p4spectec.generate.Seed
---@param reached integer[] the rules that fire outside its headers
function Planner:add_seed(seed, reached)
  table.insert(self.seeds, seed)
  seed.reached = {}
  for _, rule in ipairs(reached) do
    self.reaching[rule], seed.reached[rule] = self.reaching[rule] or {}, true
    table.insert(self.reaching[rule], seed)
  end
end

---@param counters integer[]
function Planner:note_misses(counters)
  for _, counter in ipairs(counters) do
    self.misses[counter] = (self.misses[counter] or 0) + 1
  end
end

---The numbers of this shard's targets.
---@return integer[]
function Planner:own_targets()
  local numbers = {}
  for number = self.shard[1], #self.targets, self.shard[2] do
    numbers[#numbers + 1] = number
  end
  return numbers
end

---The rule of a target if a seed fires it, or else one of the same relation; nil if there is none.
function Planner:way_to(target)
  if self.reaching[target.rule] then return target.rule end
  local start = self:random(#target.rules)
  for offset = 1, #target.rules do
    local rule = target.rules[(start + offset) % #target.rules + 1]
    if self.reaching[rule] then return rule end
  end
end

---The smaller a seed, the faster are its mutants.
function Planner:small_seed(seeds)
  local best
  for _ = 1, self:random(8) do
    local seed = seeds[self:random(#seeds)]
    best = best and best.size <= seed.size and best or seed
  end
  return best
end

function Planner:is_watched(counter)
  return (self.misses[counter] or 0) < MOST_MISSES
end

---The targets that are wanted, those with the fewest tries first.
function Planner:open_targets()
  local open, ranks = {}, {}
  for _, number in ipairs(self:own_targets()) do
    if not (self.claimed[number] or self.covered[self.targets[number].counter]) then
      open[#open + 1] = number
      ranks[number] = (self.tries[number] or 0) << 44 | self:random(1 << 20) << 22 | number
    end
  end
  table.sort(open, function(a, b)
    return ranks[a] < ranks[b]
  end)
  return open
end

---@return p4spectec.generate.Hunt? hunt without its budget; nil if no seed reaches an open target
function Planner:next_hunt()
  local hunt, seed = { kind = "hunt", aims = {}, open = {}, unfired = {} }, nil
  for _, number in ipairs(self:open_targets()) do
    local target = self.targets[number]
    local rule = #hunt.aims < AIMS and self:way_to(target)
    seed = seed or rule and self:small_seed(self.reaching[rule])
    local is_aim = rule and seed.reached[rule]
    if is_aim then
      hunt.aims[#hunt.aims + 1], self.tries[number] = number, (self.tries[number] or 0) + 1
    end
    if is_aim or self:is_watched(target.counter) then table.insert(hunt.open, number) end
  end
  if not seed then return nil end
  for _, rule in ipairs(self.rules) do
    if not self.fired[rule] and self:is_watched(rule) then table.insert(hunt.unfired, rule) end
  end
  hunt.seed, hunt.donor = seed.file, self:small_seed(self.seeds).file
  hunt.random = self:random(1 << 30)
  return hunt
end

---Whether checking calls the relation or function of a target, as far as is known.
---@param target p4spectec.Target
---@return boolean
function Planner:is_called(target)
  for _, rule in ipairs(target.rules) do
    if self.fired[rule] or self.failed[rule] then return true end
  end
  return self.failed[target.counter] or false
end

return Planner
