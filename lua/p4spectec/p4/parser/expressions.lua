-- The grammar of expressions, keysets and annotations.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cc, Cf, Cmt, Ct = lpeg.C, lpeg.Cc, lpeg.Cf, lpeg.Cmt, lpeg.Ct
local P, S, V = lpeg.P, lpeg.S, lpeg.V

local BINARY_OPERATORS = "|+| |-| || && == != <= >= << >> ++ < > | ^ & + - * / %"

local PRECEDENCE = {}
for level, operators in ipairs {
  "||",
  "&&",
  "== !=",
  "< > <= >=",
  "|",
  "^",
  "&",
  "<< >>",
  "++ + - |+| |-|",
  "* / %",
} do
  for operator in operators:gmatch "%S+" do
    PRECEDENCE[operator] = level
  end
end

---Groups `left` with the operators and operands of `rest`, from index `i`, that bind at least as
---tightly as `lowest`. Returns the expression and the index after it.
local function group(left, rest, i, lowest)
  while (PRECEDENCE[rest[i]] or 0) >= lowest do
    local operator = rest[i]
    local right, after = group(rest[i + 1], rest, i + 2, PRECEDENCE[operator] + 1)
    i = after
    left = { kind = "binary", at = left.at, operator = operator, left = left, right = right }
  end
  return left, i
end

local function expression(_, _, first, ...)
  if not ... then return true, first end
  local rest = { ... }
  local test, i = group(first, rest, 1, 1)
  if not rest[i] then return true, test end
  return true, { kind = "ternary", at = test.at, condition = test, yes = rest[i], no = rest[i + 1] }
end

---Completes a member, index, slice or call with what it applies to.
local function apply_suffix(base, suffix)
  suffix.base, suffix.at = base, base.at
  return suffix
end

local function member(name)
  return { kind = "member", at = false, base = false, member = name }
end

local function subscript(first, form, second)
  if not form then return { kind = "index", index = first } end
  if form == ":" then return { kind = "slice", high = first, low = second } end
  return { kind = "plusSlice", low = first, width = second }
end

local function call(type_arguments, arguments)
  return { kind = "call", type_arguments = type_arguments, arguments = arguments }
end

local function suffixes(rules, kit)
  local token, field = kit.token, kit.field
  local argument_value = kit.called("an expression", V "expression" + V "dontCare")
  rules.argument = kit.called(
    "an expression",
    #V "named"
        * kit.node(
          "namedArgument",
          field("name", V "name") * token "=" * field("value", argument_value)
        )
      + argument_value
  )
  rules.arguments = token "(" * kit.commas_or_none(V "argument") * token ")"

  local bound = (token ":" * Cc ":" + kit.called(nil, token "+" * token ":") * Cc "+:")
    * V "expression"
  rules.selector = token "." * V "name" / member
    + token "[" * V "expression" * bound ^ -1 * token "]" / subscript
  local real_type_arguments = token "<"
    * kit.list(V "realTypeArg", token "," * V "typeArg")
    * token ">"
  rules.callSuffix = (real_type_arguments + Cc(nil)) * V "arguments" / call
  rules.methodCallSuffix = (kit.called(nil, V "typeArguments") + Cc(nil)) * V "arguments" / call
end

local function operands(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  local comma = token "," ^ -1
  rules.named = lexical.word * kit.space * "=" * -P "="
  rules.kvPair =
    node("kvPair", field("name", V "name") * token "=" * field("value", V "expression"))
  rules.kvList = #V "named" * kit.commas(V "kvPair")
  rules.expressionList = kit.commas_or_none(V "expression")

  local defaults = field("defaults", token "," * token "..." * Cc(true))
  local braces = node(
    "struct",
    token "{" * field("fields", V "kvList") * defaults ^ -1 * comma * token "}"
  ) + node(
    "tuple",
    token "{" * -V "named" * field("elements", V "expressionList") * comma * token "}"
  )
  local of_type = node(
    "typeMember",
    field("type", V "typeName") * token "." * field("member", V "name")
  ) + node("constructorCall", field("type", V "namedType") * field("arguments", V "arguments"))

  rules.this = node("this", token "this")
  rules.primary = V "prefixedNonTypeName"
    + V "integer"
    + token "(" * V "expression" * token ")"
    + node("boolean", field("value", token "true" * Cc(true) + token "false" * Cc(false)))
    + V "string"
    + braces
    + node("errorMember", token "error" * token "." * field("member", V "name"))
    + of_type
    + V "this"
    + node("dots", token "...")
    + node("invalid", token "{#}")

  local prefixed = node(
    "unary",
    field("operator", kit.one_of "! ~ - +") * field("operand", V "operand")
  ) + node(
    "cast",
    token "(" * field("type", V "typeRef") * token ")" * field("operand", V "operand")
  )
  local suffix = kit.called(nil, V "selector" + #S "(<" * V "callSuffix")
  rules.operand =
    kit.called("an expression", kit.settled(prefixed) + Cf(V "primary" * suffix ^ 0, apply_suffix))
end

local function keysets(rules, kit)
  local node, token = kit.node, kit.token
  local function combine(left, kind, right)
    return kind and { kind = kind, at = left.at, left = left, right = right } or left
  end
  local mask, range = token "&&&" * Cc "mask", token ".." * Cc "range"
  local anything = node("default", token "default") + V "dontCare"
  rules.forCollection = V "expression" * (kit.called(nil, range) * V "expression") ^ -1 / combine
  rules.simpleKeyset = kit.called(
    "an expression",
    V "expression" * (kit.called(nil, mask + range) * V "expression") ^ -1 / combine + anything
  )
  -- `(e)` is an expression, so a tuple is what does not read as one.
  local tuple = token "(" * kit.field("elements", kit.commas(V "simpleKeyset")) * token ")"
  rules.keyset = kit.called("an expression", V "simpleKeyset" + node("tupleKeyset", tuple))
end

local function annotations(rules, kit)
  local field, token = kit.field, kit.token
  local plain_token = C(lexical.token - S "()") * kit.space
  rules.annotationTokens = (
    plain_token + C "(" * kit.space * V "annotationTokens" * C ")" * kit.space
  ) ^ 0
  local unstructured = token "("
    * (
      field("arguments", V "expressionList") * token ")"
      + field("tokens", Ct(V "annotationTokens")) * token ")"
    )
  local structured = token "["
    * (field("fields", V "kvList") + -V "named" * field("elements", V "expressionList"))
    * token "," ^ -1
    * token "]"

  -- `@pragma name ...` is the older form of `@name(...)`, and ends with its line.
  local in_line = lexical.space_in_line
  local line_end = in_line * ("\n" + P(-1))
  local only_literal = field(
    "arguments",
    Ct(#((lexical.string + lexical.integer) / 0 * line_end) * (V "string" + V "integer"))
  )
  local pragma = "pragma"
    * -lexical.word_part
    * in_line
    * field("name", kit.node("name", field("text", C(lexical.word))))
    * in_line
    * (#line_end + only_literal + field("tokens", Ct((C(lexical.token) * in_line) ^ 1)))
    * kit.space

  local body = field("name", V "name") * kit.called(nil, unstructured + structured) ^ -1
  rules.annotation = kit.node("annotation", token "@" * (pragma + body))
  rules.annotations = kit.called(nil, #P "@" * kit.many(V "annotation"))
end

---@param rules table<string, table>
---@param kit p4spectec.GrammarKit
return function(rules, kit)
  local token = kit.token
  suffixes(rules, kit)
  operands(rules, kit)
  keysets(rules, kit)
  annotations(rules, kit)

  rules.binaryOperator = kit.called(nil, kit.one_of(BINARY_OPERATORS))
  local branches = kit.called(nil, token "?") * V "expression" * token ":" * V "expression"
  local operations = (V "binaryOperator" * V "operand") ^ 0
  rules.expression = Cmt(V "operand" * operations * branches ^ -1, expression)

  local root = V "prefixedNonTypeName" + V "this" + token "(" * kit.settled(V "lvalue") * token ")"
  rules.lvalue = Cf(root * kit.called(nil, V "selector") ^ 0, apply_suffix)
end
