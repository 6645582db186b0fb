-- Random specifications whose clauses overlap and begin alike, so that structuring has much to
-- merge. A function calls only earlier ones, so every call ends.

local generate = {}

local random = math.random

local TYPES = [[
syntax leaf = | A | B | N nat
syntax wrap = W tree
syntax tree = | leaf | wrap | P tree tree | L tree* | O tree?
relation Small: |- tree hint(input %0)
rule Small/leaf: |- leaf
rule Small/wrap: |- W leaf
]]

local function pick(choices)
  return choices[random(#choices)]
end

-- Each % of a form is filled by `part`.
local LEAVES = { "A", "B", "N 0", "N 1", "L eps", "O eps" }
local FORMS = { "W (%)", "P (%) (%)", "L ([%])", "L ([%, %])", "O (%)" }

local function term(depth, leaf)
  if depth == 0 or random(3) == 1 then return leaf() end
  local text = pick(FORMS):gsub("%%", function()
    return term(depth - 1, leaf)
  end)
  return (text:gsub("%(_%)", "_"))
end

function generate.tree()
  return term(random(0, 2), function()
    return pick(LEAVES)
  end)
end

-- A clause's variables are few, so that they often repeat and clauses swap their roles.
local function pattern(scope)
  return term(random(0, 1), function()
    local choice = random(10)
    if choice <= 2 then return pick(LEAVES) end
    if choice == 3 then return pick { "_", "L (_ :: _)", "L ((W _)*)" } end
    if choice == 4 then
      table.insert(scope, "L (leaf_s*)")
      return "L (leaf_s*)"
    end
    table.insert(scope, pick { "tree_a", "tree_b", "tree_c", "tree_d", "leaf", "wrap" })
    return scope[#scope]
  end)
end

local function expression(scope, functions)
  local function leaf()
    return #scope > 0 and random(4) > 1 and pick(scope) or pick(LEAVES)
  end
  if #functions > 0 and random(2) == 1 then
    return ("%s(%s, %s)"):format(pick(functions), leaf(), leaf())
  end
  return ("$tree(%s)"):format(term(random(0, 1), leaf))
end

local CONDITIONS = {
  "if % = %",
  "if % =/= %",
  "if % = A",
  "if % =/= A",
  "if % <: leaf",
  "if ~(% <: wrap)",
  "if % <- [A, N 1]",
  "if % <- [B, N 0]",
  "Small: |- %",
  "Small:/ |- %",
}

local function premise(scope, functions)
  local function operand()
    local simple = #scope > 0 and random(2) == 1 and scope[1]:find "^tree"
    return simple and scope[1] or expression(scope, functions)
  end
  if random(3) > 1 then return (pick(CONDITIONS):gsub("%%", operand)) end
  local value = operand()
  return ("if %s = %s"):format(pattern(scope), value)
end

local function clause(name, functions, previous)
  local self = { scope = {}, premises = {} }
  if previous and random(2) == 1 then
    self.head = previous.head
    table.move(previous.scope, 1, previous.bound_by_head, 1, self.scope)
  else
    self.head = ("%s(%s, %s)"):format(name, pattern(self.scope), pattern(self.scope))
  end
  self.bound_by_head = #self.scope
  for index = 1, random(0, 2) do
    self.premises[index] = " -- " .. premise(self.scope, functions)
  end
  local result = expression(self.scope, functions)
  self.text = ("def %s = %s%s"):format(self.head, result, table.concat(self.premises))
  return self
end

-- Returns the text, and the names of the functions. Each takes two trees and gives one.
function generate.spec()
  local lines = { "syntax tree", TYPES, "dec $tree(tree) : tree  def $tree(tree) = tree" }
  local functions = {}
  for index = 1, 4 do
    local name, previous = "$f" .. index, nil
    table.insert(lines, ("dec %s(tree, tree) : tree"):format(name))
    for _ = 1, random(4, 14) do
      previous = clause(name, functions, previous)
      table.insert(lines, previous.text)
    end
    if random(3) == 1 then table.insert(lines, ("def %s(_, _) = N 9 -- otherwise"):format(name)) end
    table.insert(functions, name)
  end
  return table.concat(lines, "\n"), functions
end

return generate
