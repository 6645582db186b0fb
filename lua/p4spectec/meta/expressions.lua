-- The grammar's rules for types, notations and expressions. The next token always decides between
-- alternatives, so parsing takes linear time. The first extra argument of a match is the scope.

local combinators = require "p4spectec.meta.combinators"
local lpeg = require "lpeg"
local tokens = require "p4spectec.meta.tokens"
local tree = require "p4spectec.meta.tree"

local C, Carg, Cc, Cf, Cmt, Cp = lpeg.C, lpeg.Carg, lpeg.Cc, lpeg.Cf, lpeg.Cmt, lpeg.Cp
local P, R, V = lpeg.P, lpeg.R, lpeg.V
local commas_until, expect, need = combinators.commas_until, combinators.expect, combinators.need
local leaf, named, node = combinators.leaf, combinators.named, combinators.node
local settled = combinators.settled
local keyword, operator, symbol = tokens.keyword, tokens.operator, tokens.symbol

local space = V "space"
local rules = { space = tokens.space }

---The first part of a postfix form, which `tree.attach` fills in.
local open_part = Cc(false)

local primitive = C(tokens.any_keyword "bool nat int text") * space
local name = -tokens.tag * C(tokens.name) * tokens.apart * space
local iterator = named("iteration", operator "* ?" * open_part)
local dot = named("dot", "." * C(tokens.word) * space * open_part)
local quoted_atom = leaf("atom", tokens.ticked_atom * space)
  + leaf("atom", tokens.current_atom * space) / tree.spelled_currently

rules.relational_atom = operator "|- -| ~> ~>* : := ~~"
rules.infix_atom = operator "-> ->_ =>_ ==> ; . .. ... \\"

local function upper_case(kind)
  return Carg(1) * Cp() * C(tokens.upper_case) / tree.upper_case(kind)
end

---An upper-case name: a variable or type, an atom, or the form `ATOM(operand)`.
local function atom_or(kind, operand)
  return #(tokens.upper_case * "(") * (upper_case(kind) * operand / tree.applied_atom)
    + upper_case(kind) * tokens.apart * space
end

---In the current spelling the closer has a backtick too.
local function bracket_pair(content)
  local function pair(opener, closer)
    return C(opener) * space * content * (P("`" .. closer) * Cc(true) * space + need(closer))
  end
  local pairs = pair("(", ")") + pair("[", "]") + pair("{", "}") + pair("<", ">")
  return Cp() * "`" * pairs / tree.bracket
end

---Operands joined by relational atoms, each of which may also be a prefix, and by `operation`.
local function relational_chain(operand, what, operation)
  local prefixed = leaf("prefix", V "relational_atom") ^ 1 * expect(operand, what) + operand
  local step = V "relational_atom" * expect(prefixed, what) + operation
  return Cmt(prefixed * step ^ 0, tree.ordinary_chain)
end

-- Types

local some_type = expect(V "type", "a type")

rules.generic_type =
  named("type", C(tokens.name) * "<" * space * commas_until(">", V "type", "a type"))
rules.tuple_type = Cp() * symbol "(" * commas_until(")", V "type", "a type") / tree.type_or_tuple
rules.type = settled(
  Cf(
    (leaf("type", primitive + name) + V "generic_type" + V "tuple_type") * iterator ^ 0,
    tree.attach
  )
)

-- Notations

local function is_atom(_, after, item)
  return not tree.is_plain_type(item) and after, item
end

local some_notation = expect(V "notation", "a type or an atom")
local some_notation_operand = expect(V "notation_operand", "a type or an atom")

rules.notation_item = Cf(Cmt(atom_or("type", V "tuple_type"), is_atom) * dot ^ 0, tree.attach)
  + V "type"
  + quoted_atom
  + bracket_pair(some_notation)
rules.notation_operand = Cf(V "notation_item" ^ 1, tree.juxtapose)
  + settled(named("prefix", V "infix_atom" * some_notation_operand))
rules.notation = relational_chain(
  V "notation_operand",
  "a type or an atom",
  V "infix_atom" * some_notation_operand
)

-- Operands of both modes

local some_expression = expect(V "expression", "an expression")
local some_arithmetic = expect(V "arithmetic", "an arithmetic expression")
local text = leaf("text", tokens.text * space)

rules.function_name = expect(symbol "$", "`$`") * expect(C(tokens.word), "the name of a function")
rules.argument = leaf("function", keyword "def" * V "function_name" * space) + V "binary"
rules.arguments = "(" * space * commas_until(")", V "argument", "an argument")

local type_arguments = "<" * space * commas_until(">", V "type", "a type", P ">" * -P "=")

rules.call = named(
  "call",
  symbol "$" * C(tokens.word) * node("list", type_arguments ^ -1) * (V "arguments" + space)
)
rules.hint_operand = node("latex", "%latex" * space * need "(" * text ^ 0 * need ")")
  + leaf("hole", C("%" * (R "09" ^ 1 + "%") ^ -1 + "!%") * space)
  + node("unwrap", symbol "##" * expect(V "primary", "an expression"))
rules.operand = leaf("variable", -R "AZ" * name + primitive)
  + leaf("number", tokens.number * space)
  + text
  + leaf("boolean", C(tokens.any_keyword "true false") * space)
  + leaf("eps", keyword "eps")
  + V "call"
  + quoted_atom
  + V "hint_operand"
rules.length = node("length", symbol "|" * some_expression * need "|")

-- Arithmetic

local some_factor = expect(V "factor", "an operand")
local index = node("index", symbol "[" * open_part * some_arithmetic * need "]")
local power =
  named("binary", operator "^" * open_part * expect(V "arithmetic_primary", "an operand"))

rules.arithmetic_primary = V "operand"
  + upper_case "variable" * tokens.apart * space
  + node("group", symbol "(" * some_arithmetic * need ")")
  + symbol "$" * need "(" * some_expression * need ")"
rules.factor = Cf(V "arithmetic_primary" * (dot + index + power) ^ 0, tree.attach)
  + settled(named("unary", operator "~ + -" * some_factor))
  + V "length"
rules.arithmetic = Cmt(
  V "factor" * (operator "=> <=> \\/ /\\ = =/= < > <= >= <- + - ++ * / \\" * some_factor) ^ 0,
  tree.arithmetic_chain
)

-- Items

local function index_or_slice(at, start, length)
  return { kind = length and "slice" or "index", at = at, false, start, length }
end

local some_item = expect(V "item", "an expression")
local subscript_end = expect(
  symbol "]",
  "`]` (after an item, `[` starts an index; a list needs parentheses around it there)"
)
local path = Cf(node("root", P(true)) * (dot + V "subscript") ^ 0, tree.attach)
local update = node(
  "update",
  symbol "[" * #lpeg.S ".[=" * open_part * path * need "=" * some_expression * need "]"
)
local field = named("field", V "field_name" * Cf(some_item * V "item" ^ 0, tree.juxtapose))

rules.subscript = Cp()
  * symbol "["
  * expect(V "arithmetic", "an index (a list needs parentheses around it here)")
  * (symbol ":" * some_arithmetic) ^ -1
  * subscript_end
  / index_or_slice
rules.field_name = Cf(upper_case "variable" * space * dot ^ 0, tree.attach) / tree.field_name
rules.parenthesized = Cp()
  * symbol "("
  * commas_until(")", V "binary", "an expression")
  / tree.group_or_tuple
rules.primary = V "operand"
  + atom_or("variable", V "parenthesized")
  + V "parenthesized"
  + bracket_pair(some_expression)
  + symbol "$" * expect(symbol "(", "the name of a function or `(`") * some_arithmetic * need ")"
  + settled(node("record", symbol "{" * commas_until("}", field, "an upper-case field name")))
rules.item = Cf(V "primary" * (iterator + dot + update + V "subscript") ^ 0, tree.attach)

-- Expressions

local list = node("list", symbol "[" * commas_until("]", V "binary", "an expression"))
local fuse = node("fuse", symbol "#" * open_part * some_item)
local some_unary = expect(V "unary", "an expression")

rules.sequence =
  Cf((V "item" + Cf(list * iterator ^ 0, tree.attach)) * (V "item" + fuse) ^ 0, tree.juxtapose)
rules.unary = V "sequence"
  + V "length"
  + settled(named("unary", operator "~ + -" * some_unary))
  + settled(named("prefix", V "infix_atom" * some_unary))
rules.operation = (operator "= =/= <- :: ++ /\\ \\/ => <=>" + V "infix_atom") * some_unary
  + operator "<:" * some_type
rules.binary = Cmt(V "unary" * V "operation" ^ 0, tree.ordinary_chain)
rules.expression = relational_chain(V "unary", "an expression", V "operation")

return rules
