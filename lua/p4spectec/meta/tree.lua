-- The parse tree (EL), and the functions with which the grammar builds it. A node has a kind, the
-- byte offset `at` where it starts, for some kinds a `text`, and its parts as an array:
--
--   kind       text             parts
--   boolean, number, text       the literal; a text is unescaped
--   variable, name, function    the name; `function` is the argument `def $f`
--   atom       as in a shape
--   eps, root                   `root` is where the path of an update starts
--   call       function         list of types, arguments...
--   group, length               operand; a group is a pair of parentheses
--   tuple, list, sequence       elements...
--   record                      fields...
--   field      field            value or type, hints...
--   bracket    opener           content
--   prefix, unary   atom, operator   operand
--   infix, binary   atom, operator   left, right
--   subtype                     operand, type
--   iteration  `*` or `?`       an expression, a type or a premise
--   dot        field            record
--   index, slice                base, start, and for a slice the length
--   update                      base, path, value
--   hole       `%`, `%2`, `%%` or `!%`
--   fuse, unwrap, latex         the operands of `#`, `##` and `%latex`
--   type       name             type arguments...; a tuple type is a `tuple`
--   signature  function         list of type parameters, list of parameters, result type
--   variant                     cases...
--   case                        notation or type, hints...
--   hint       name             expression, if any
--   if, debug                   expression
--   holds, fails   relation     notation
--   declare    name             type
--   otherwise
--
-- `$( )` and `----` leave no trace. An atom or a bracket pair has `current` set if it is written in
-- the current spelling, `_EMPTY`, `'+'` or `` `( x `) ``, and not in the paper's.

local syntax_error = require "p4spectec.meta.syntax_error"

local raise = syntax_error.raise

---@class meta.Node
---@field kind string
---@field at integer
---@field text? string
---@field current? true
---@field [integer] meta.Node

---@class meta.Definition
---@field kind "forward"|"syntax"|"var"|"relation"|"rule"|"rulegroup"|"dec"|"def"|"table"
---@field file integer
---@field at integer
---@field name string of the type, variable, relation or function
---@field modifier? "extern"|"builtin"|"tbl"
---@field label? string the name of a rule or group
---@field type_parameters? meta.Node[]
---@field arguments? meta.Node[] of a clause or a table row
---@field body? meta.Node what follows the `=` or `:`; for a `dec`, its signature
---@field premises? meta.Node[]
---@field hints? meta.Node[]
---@field members? meta.Definition[] the rules of a group, or the rows of a table as clauses

---The upper-case names that are variables: for good, and to the end of this definition.
---@class meta.Scope
---@field global table<string, true>
---@field inner table<string, true>

local tree = {}

-- Variables and atoms

---@param scope meta.Scope
---@param name string
local function is_variable(scope, name)
  local base = name:match "^[^_']+_*$" or name:match "^[^_']*"
  return scope.global[base] or scope.inner[base]
end

---Makes the builder of an upper-case name, which is an atom unless it was declared.
---@param kind "variable"|"type"
function tree.upper_case(kind)
  return function(scope, at, name)
    return { kind = is_variable(scope, name) and kind or "atom", at = at, text = name }
  end
end

---@param atom meta.Node
function tree.spelled_currently(atom)
  atom.current = true
  return atom
end

---@param at integer
---@param opener string
---@param content meta.Node
---@param current? true
---@return meta.Node
function tree.bracket(at, opener, content, current)
  return { kind = "bracket", at = at, text = opener, current = current, content }
end

---@param name meta.Node an upper-case name that touches the parenthesis of `operand`
---@param operand meta.Node
function tree.applied_atom(name, operand)
  if name.kind ~= "atom" then
    raise(name.at, "`%s` is a variable: put a space between it and `(`", name.text)
  end
  return { kind = "sequence", at = name.at, name, operand }
end

---@param name meta.Node
---@return string
function tree.field_name(name)
  if name.kind ~= "atom" then
    raise(name.at, "`%s` cannot name a field, because it is declared as a variable", name.text)
  end
  return name.text
end

-- Items and sequences

---Completes a postfix form, whose first part the grammar left open.
---@param base meta.Node
---@param postfix meta.Node
function tree.attach(base, postfix)
  if postfix.kind == "dot" and base.kind == "atom" then
    if not base.text:find "^%u" then raise(postfix.at, "an atom has no fields") end
    base.text = base.text .. "." .. postfix.text
    return base
  end
  postfix[1], postfix.at = base, base.at
  return postfix
end

---@param left meta.Node
---@param item meta.Node
function tree.juxtapose(left, item)
  if item.kind == "fuse" and not item[1] then return tree.attach(left, item) end
  if left.kind ~= "sequence" then return { kind = "sequence", at = left.at, left, item } end
  left[#left + 1] = item
  return left
end

---@param at integer
---@param ... meta.Node
---@return meta.Node
function tree.group_or_tuple(at, ...)
  return { kind = select("#", ...) == 1 and "group" or "tuple", at = at, ... }
end

---@param at integer
---@param ... meta.Node
---@return meta.Node
function tree.type_or_tuple(at, ...)
  return select("#", ...) == 1 and ... or { kind = "tuple", at = at, ... }
end

---@param node meta.Node
function tree.is_plain_type(node)
  return node.kind == "type" or node.kind == "tuple" or node.kind == "iteration"
end

-- Operators

---Reads rows of operators, the loosest first, into a table by spelling.
---@param rows { [1]: "left"|"right"|"none", infix?: string, binary?: string, subtype?: string }[]
local function precedences(rows)
  local operators = {}
  for level, row in ipairs(rows) do
    for _, kind in ipairs { "infix", "binary", "subtype" } do
      for spelling in (row[kind] or ""):gmatch "%S+" do
        local right_level = row[1] == "right" and level or level + 1
        operators[spelling] =
          { kind = kind, level = level, right_level = right_level, chains = row[1] ~= "none" }
      end
    end
  end
  return operators
end

local ORDINARY = precedences {
  { "none", infix = "|-" },
  { "none", infix = "-|" },
  { "right", infix = "~> ~>*" },
  { "left", infix = ": := ~~" },
  { "right", infix = "=>_ ==>", binary = "=> <=>" },
  { "left", binary = "\\/" },
  { "left", binary = "/\\" },
  { "left", subtype = "<:" },
  { "right", binary = "= =/= <-" },
  { "right", binary = "::" },
  { "right", infix = "-> ->_" },
  { "left", infix = ";" },
  { "left", infix = ". .. ..." },
  { "left", binary = "++" },
  { "left", infix = "\\" },
}

local ARITHMETIC = precedences {
  { "right", binary = "=> <=>" },
  { "left", binary = "\\/" },
  { "left", binary = "/\\" },
  { "right", binary = "= =/= < > <= >= <-" },
  { "left", binary = "+ - ++" },
  { "left", binary = "* / \\" },
}

local function refuse_chain(operator, spelling, parts, next)
  if not operator.chains and parts[next] == spelling then
    raise(parts[next + 1].at, "`%s` cannot be chained", spelling)
  end
end

---Precedence climbing over operands, spellings, and relational prefixes that lack their operand.
---@return meta.Node, integer next
local function climb(operators, parts, index, lowest)
  local left, next = parts[index], index + 1
  if left.kind == "prefix" and not left[1] then
    left[1], next = climb(operators, parts, next, operators[left.text].right_level)
    refuse_chain(operators[left.text], left.text, parts, next)
  end
  while parts[next] and operators[parts[next]].level >= lowest do
    local spelling, right = parts[next], parts[next + 1]
    local operator = operators[spelling]
    if operator.kind == "subtype" then
      next = next + 2
    else
      right, next = climb(operators, parts, next + 1, operator.right_level)
    end
    refuse_chain(operator, spelling, parts, next)
    left = { kind = operator.kind, at = left.at, text = spelling, left, right }
  end
  return left, next
end

local function chain(operators)
  return function(_, after, first, ...)
    if not ... then return after, first end
    return after, (climb(operators, { first, ... }, 1, 1))
  end
end

---Match-time captures that group a flat chain of operands and operators.
tree.ordinary_chain, tree.arithmetic_chain = chain(ORDINARY), chain(ARITHMETIC)

-- Premises and definitions

---`if e*` means `(if e)*`.
---@param at integer
---@param condition meta.Node
function tree.condition(at, condition)
  if condition.kind ~= "iteration" then return { kind = "if", at = at, condition } end
  return { kind = "iteration", at = at, text = condition.text, tree.condition(at, condition[1]) }
end

---A body of one plain type is an alias.
---@param at integer
---@param ... meta.Node
---@return meta.Node
function tree.variant_or_alias(at, ...)
  for _, case in ipairs { ... } do
    if case[2] and tree.is_plain_type(case[1]) then
      raise(case[2].at, "a plain type cannot carry a hint; only a case with a notation can")
    end
  end
  local first, second = ...
  if not second and tree.is_plain_type(first[1]) then return first[1] end
  return { kind = "variant", at = at, ... }
end

---@param notation meta.Node
function tree.relation_notation(notation)
  if tree.is_plain_type(notation) then
    raise(notation.at, "a relation needs a notation, such as `|- t`, not one plain type")
  end
  return notation
end

return tree
