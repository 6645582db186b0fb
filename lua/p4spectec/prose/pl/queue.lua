-- The chains that wait to be laid out, indexed so that a function of many clauses need not compare
-- each with every other.
--
-- The *subject* is the variable that the middle chain matches. The *key* of a match on it is the
-- cases and constants of its pattern, from the left up to the first other part: `PAIR 1 x` has the
-- key PAIR, 1. Any other goal has the empty key. Two matches exclude each other unless one key
-- begins with the other, so the chains lie in a trie by the keys of their first goals.

local il = require "p4spectec.prose.pl.il"
local patterns = require "p4spectec.prose.pl.patterns"

---@class prose.Queue
---@field count integer how many wait
---@field private subject? il.Var
---@field private chains prose.Goal[]
---@field private ranks table<prose.Goal, integer> the places in `chains` of those that wait
---@field private front integer no chain before this place waits
---@field private trie { here: prose.Goal[], below: prose.Goal[], children: table }
---@field private denying prose.Goal[]
local Queue = {}
Queue.__index = Queue

local function is_call(exp)
  return exp.kind == "call"
end

---The variable of a match that fails only for the shape of its value.
local function subject_of(goal)
  local var = goal.kind == "match" and not (goal.negated or goal.loops[1]) and goal.inputs[1].var
  if not var or patterns.is_sure(goal.outputs[1]) or il.find(goal.outputs, is_call) then return end
  return il.resolve(var)
end

local function extend_key(pattern, key)
  local kind = pattern.kind
  if kind ~= "constant" and kind ~= "case" and kind ~= "tuple" then return false end
  key[#key + 1] = kind == "case" and pattern.constructor.shape or tostring(pattern.value)
  return il.all(pattern, extend_key, key)
end

local function key_of(self, goal)
  local key = {}
  if self.subject and subject_of(goal) == self.subject then extend_key(goal.outputs[1], key) end
  return key
end

local function new_node()
  return { here = {}, below = {}, children = {} }
end

local function denies(goal)
  return goal and (goal.negated or denies(goal.next))
end

---@param chains prose.Goal[]
---@return prose.Queue
function Queue.new(chains)
  local self = { chains = chains, count = #chains, front = 1, ranks = {}, denying = {} }
  self.subject, self.trie = chains[2] and subject_of(chains[#chains // 2 + 1].next), new_node()
  for rank, chain in ipairs(chains) do
    local node = self.trie
    for _, head in ipairs(key_of(self, chain.next)) do
      table.insert(node.below, chain)
      node.children[head] = node.children[head] or new_node()
      node = node.children[head]
    end
    table.insert(node.here, chain)
    self.ranks[chain] = rank
    self.denying[#self.denying + 1] = self.subject and denies(chain.next) and chain or nil
  end
  return setmetatable(self, Queue)
end

---@return prose.Goal
function Queue:first()
  while not self.ranks[self.chains[self.front]] do
    self.front = self.front + 1
  end
  return self.chains[self.front]
end

---@param chains prose.Goal[]
function Queue:remove(chains)
  for _, chain in ipairs(chains) do
    self.ranks[chain], self.count = nil, self.count - 1
  end
end

local function add_waiting(self, chains, found)
  for _, chain in ipairs(chains) do
    found[#found + 1] = self.ranks[chain] and chain or nil
  end
  return found
end

---The waiting chains in their order, without those whose key shows that the goal excludes them.
---@param goal prose.Goal
---@return prose.Goal[]
function Queue:rivals(goal)
  local key, node, found = key_of(self, goal), self.trie, {}
  if not key[1] then return add_waiting(self, self.chains, found) end
  for _, head in ipairs(key) do
    add_waiting(self, node.here, found)
    node = node.children[head] or new_node()
  end
  table.sort(add_waiting(self, node.below, add_waiting(self, node.here, found)), function(a, b)
    return self.ranks[a] < self.ranks[b]
  end)
  return found
end

---The waiting chains that have a negated goal.
---@return prose.Goal[]
function Queue:deniers()
  return add_waiting(self, self.denying, {})
end

return Queue
