-- The grammar's rules for definitions and premises, and its entry points.

local combinators = require "p4spectec.meta.combinators"
local expressions = require "p4spectec.meta.expressions"
local lpeg = require "lpeg"
local syntax_error = require "p4spectec.meta.syntax_error"
local tokens = require "p4spectec.meta.tokens"
local tree = require "p4spectec.meta.tree"

local C, Carg, Cc, Cf, Cg, Cmt = lpeg.C, lpeg.Carg, lpeg.Cc, lpeg.Cf, lpeg.Cg, lpeg.Cmt
local Cp, Cs, Ct, P, V = lpeg.Cp, lpeg.Cs, lpeg.Ct, lpeg.P, lpeg.V
local commas_until, expect, need = combinators.commas_until, combinators.expect, combinators.need
local leaf, named, node = combinators.leaf, combinators.named, combinators.node
local keyword, operator, symbol = tokens.keyword, tokens.operator, tokens.symbol

local rules = {}
for name, rule in pairs(expressions) do
  rules[name] = rule
end

local space, gap = V "space", V "gap"
local name = C(tokens.name) * tokens.apart * space
local some_type = expect(V "type", "a type")
local some_expression = expect(V "expression", "an expression")
local bare_symbol = -(P "--" + "//" + "/*") * lpeg.B " " * C(lpeg.S "+-/^<>=&!%@" ^ 1 + "||" + "::")
local unquoted = Cmt(bare_symbol, syntax_error.unquoted)
local some_notation = expect(V "notation" * unquoted ^ -1 + unquoted, "a type or an atom")

rules.gap = tokens.gap

-- Scopes

---Captures a name, which from here on is a variable even if it is upper-case.
---@param extent "global"|"inner"
local function declared(extent)
  return Cmt(Carg(1) * C(tokens.name), function(_, after, scope, text)
    scope[extent][text] = true
    return after, text
  end)
end

---Ends the inner scope after the pattern.
local function scoped(pattern)
  return Cmt(Carg(1) * pattern, function(_, after, scope, ...)
    if next(scope.inner) then scope.inner = {} end
    return after, ...
  end)
end

-- Hints and premises

local relation_name = expect(name, "the name of a relation")

rules.hint = named(
  "hint",
  "hint(" * space * expect(C(tokens.word), "the name of a hint") * space * V "expression" ^ -1
) * need ")"

local some_premise = expect(V "premise", "`if`, `otherwise` or the name of a relation")
local iterator = named("iteration", operator "* ?" * Cc(false))
local local_name = expect(declared "inner", "a name") * space

rules.premise = Cp() * keyword "if" * some_expression / tree.condition
  + node("otherwise", keyword "otherwise")
  + node("debug", keyword "debug" * some_expression)
  + named("declare", keyword "var" * local_name * need ":" * some_type)
  + named("fails", name * symbol ":/" * some_expression)
  + named("holds", name * expect(symbol ":", "`:` after the name of a relation") * some_expression)
  + combinators.settled(Cf(symbol "(" * some_premise * need ")" * iterator ^ 0, tree.attach))

-- The fields of definitions

local function definition(kind, pattern)
  return Ct(Cg(Cc(kind), "kind") * Cg(Cp(), "at") * pattern)
end

local function modifier(keywords)
  return Cg(C(tokens.any_keyword(keywords)), "modifier") * space
end

local hints = Cg(Ct(V "hint" ^ 0), "hints")
local premises = Cg(Ct((symbol "--" * (symbol "--" + some_premise)) ^ 0), "premises")
local type_parameters = Cg(Ct(V "type_parameters" ^ -1), "type_parameters")

rules.type_parameters = "<"
  * space
  * commas_until(">", leaf("name", declared "inner" * space), "a name", P ">" * -P "=")

-- Types

local field = named("field", V "field_name" * some_type * V "hint" ^ 0)
local record = node(
  "record",
  symbol "{"
    * expect(#tokens.upper_case, "an upper-case field name")
    * commas_until("}", field, "an upper-case field name")
)
local case = node("case", some_notation * V "hint" ^ 0)
local variant = Cp() * symbol "|" ^ -1 * case * (symbol "|" * case) ^ 0 / tree.variant_or_alias
local type_name = Cg(expect(declared "global", "the name of a type"), "name")
local forward =
  definition("forward", -tokens.upper_case * Cg(C(tokens.name), "name") * type_parameters * space)
local forwards = forward * (tokens.comma * forward) ^ 0 * tokens.comma ^ -1 * -(P "=" + "hint(")

rules.syntax = keyword "syntax" * forwards
  + definition(
    "syntax",
    keyword "syntax"
      * type_name
      * type_parameters
      * space
      * hints
      * need "="
      * Cg(record + variant, "body")
  )
  + definition("syntax", modifier "extern" * keyword "syntax" * type_name * space * hints)

rules.var = definition(
  "var",
  keyword "var"
    * Cg(expect(declared "global", "a name"), "name")
    * space
    * need ":"
    * Cg(some_type, "body")
    * hints
)

-- Relations

local label_part = expect(
  tokens.name
    + tokens.any_keyword "true false text extern builtin"
    + tokens.number / 0
    + Cmt(C(tokens.word), syntax_error.keyword_as_label),
  "a rule name"
) * (space / "" * "." * tokens.word) ^ 0 * (space / "")
local label_separator = operator "/ -" / 1
local label =
  Cg(label_separator / 0 * Cs(label_part * (label_separator * label_part) ^ 0) + Cc "", "label")

rules.relation = definition(
  "relation",
  modifier "extern" ^ -1
    * keyword "relation"
    * Cg(relation_name, "name")
    * need ":"
    * Cg(some_notation / tree.relation_notation, "body")
    * hints
)
rules.rule_name = Cg(relation_name, "name") * label
rules.rule = scoped(
  definition(
    "rule",
    keyword "rule" * V "rule_name" * need ":" * Cg(some_expression, "body") * premises
  )
)
rules.rulegroup = definition(
  "rulegroup",
  keyword "rulegroup"
    * V "rule_name"
    * need "{"
    * gap
    * Cg(Ct((V "rule" * gap) ^ 0), "members")
    * expect(symbol "}", "a rule or `}`")
)

-- Functions

local parameter = keyword "def" * V "signature" + V "type"
local parameters = "(" * space * commas_until(")", parameter, "a type")
local row = definition(
  "def",
  Cg(Ct(expect(V "sequence", "a pattern")), "arguments")
    * need "=>"
    * Cg(expect(V "binary", "an expression"), "body")
)

rules.signature = combinators.settled(
  named(
    "signature",
    V "function_name"
      * node("list", V "type_parameters" ^ -1)
      * node("list", parameters + space)
      * expect(symbol ":", "`:` and the type of the result")
      * some_type
  )
)
rules.dec = definition(
  "dec",
  modifier "extern builtin tbl" ^ -1 * keyword "dec" * Cg(V "signature", "body") * hints
) / function(declaration)
  declaration.name = declaration.body.text
  return declaration
end
rules.def = definition(
  "def",
  keyword "def"
    * Cg(V "function_name", "name")
    * type_parameters
    * Cg(Ct(V "arguments" + space), "arguments")
    * need "="
    * Cg(some_expression, "body")
    * premises
)
rules.table = definition(
  "table",
  keyword "tbl"
    * expect(keyword "def", "`dec` or `def`")
    * Cg(V "function_name", "name")
    * space
    * need "="
    * Cg(Ct(need "|" * row * (symbol "|" * row) ^ 0), "members")
)

rules.definition = V "rule"
  + V "def"
  + V "dec"
  + V "syntax"
  + V "relation"
  + V "rulegroup"
  + V "var"
  + V "table"
  + keyword "extern" * expect(P(false), "`syntax`, `relation` or `dec`")
  + keyword "builtin" * expect(P(false), "`dec`")

-- Entry points. One grammar serves all three, so that it is compiled once; the second extra
-- argument of the match chooses.

local function goal(wanted)
  return Cmt(Carg(2), function(_, _, given)
    return given == wanted
  end)
end

local the_end = gap * expect(P(-1), "nothing more")

rules[1] = gap
  * (
    goal "definition"
      * (P(-1) * Ct "" + expect(scoped(Ct(V "definition")), "a definition"))
      * Cp()
    + goal "expression" * some_expression * the_end
    + goal "type" * some_type * the_end
  )

---Matched with a scope and a goal. For "definition" it yields the definitions that the next keyword
---starts (none at the end of the text) and the offset after them; else one expression or type.
return P(rules)
