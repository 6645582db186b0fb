-- The grammar of statements, and of the declarations that may stand among them.

local lpeg = require "lpeg"

local Cc, P, V = lpeg.Cc, lpeg.P, lpeg.V

local COMPOUND_ASSIGNMENTS = "+= -= *= /= %= |+|= |-|= <<= >>= &= |= ^="

local function assignment_or_call(target, operator, operand)
  if operator == "call" then
    operand.base, operand.at = target, target.at
    return { kind = "callStatement", at = target.at, call = operand }
  end
  operator = operator ~= "=" and operator:sub(1, -2) or nil
  return {
    kind = "assignment",
    at = target.at,
    target = target,
    operator = operator,
    value = operand,
  }
end

local function variables(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  local head = field("type", V "typeRef") * kit.declared_name * kit.sizes
  local initializer = token "=" * field("initializer", V "expression")
  rules.variable = kit.declares(node("variable", kit.annotated * head * initializer ^ -1))
  rules.variableDeclaration = V "variable" * token ";"
  rules.constantDeclaration =
    kit.declares(node("constant", kit.annotated * token "const" * head * initializer * token ";"))
end

local function loops(rules, kit)
  local field, token = kit.field, kit.token
  local clauses = field("init", kit.commas_or_none(V "variable" + V "assignmentOrCall"))
    * token ";"
    * field("condition", V "expression")
    * token ";"
    * field("update", kit.commas_or_none(V "assignmentOrCall"))
  local variable =
    kit.node("variable", kit.annotated * field("type", V "typeRef") * kit.declared_name)
  local over_collection = field("variable", kit.declares(variable * token "in"))
    * field("collection", V "forCollection")
  local loop = (over_collection + clauses) * token ")" * field("body", V "statement")
  rules.forStatement =
    kit.node("for", kit.annotated * kit.here * token "for" * token "(" * kit.scoped(loop))
end

local function branches(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  local otherwise = kit.called(nil, token "else") * field("no", V "statement")
  local condition = token "(" * field("condition", V "expression") * token ")"
  rules.conditionalStatement =
    node("if", token "if" * condition * field("yes", V "statement") * otherwise ^ -1)

  local label = node("default", token "default") + -(P "{" + "...") * V "expression"
  local body = field("body", kit.called("a block", V "blockStatement")) ^ -1
  rules.switchCase =
    node("switchCase", field("label", kit.called("a label", label)) * token ":" * body)
  local subject = token "(" * field("subject", V "expression") * token ")"
  local cases = token "{" * field("cases", kit.many(V "switchCase")) * token "}"
  rules.switchStatement = node("switch", token "switch" * subject * cases)
end

---@param rules table<string, table>
---@param kit p4spectec.GrammarKit
return function(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  variables(rules, kit)
  loops(rules, kit)
  branches(rules, kit)

  local operator = token "=" * Cc "=" + kit.called(nil, kit.one_of(COMPOUND_ASSIGNMENTS))
  rules.assignmentOrCall = V "lvalue"
    * (operator * V "expression" + Cc "call" * V "methodCallSuffix")
    / assignment_or_call
  rules.directApplication = node(
    "directApplication",
    field("type", V "namedType")
      * token "."
      * token "apply"
      * field("arguments", V "arguments")
      * token ";"
  )
  rules.emptyStatement = node("empty", token ";")

  local function block_of(item)
    local statements = field("statements", kit.scoped(kit.many(item)))
    return node("block", kit.annotated * token "{" * statements * token "}")
  end
  rules.blockStatement = block_of(V "statementOrDeclaration")
  rules.parserBlockStatement = block_of(V "parserStatement")

  -- What both parsers and controls allow, in the order of how often it is met.
  local common = V "conditionalStatement"
    + V "assignmentOrCall" * token ";"
    + V "directApplication"
    + V "emptyStatement"
  local jump = node("return", token "return" * field("value", V "expression") ^ -1)
    + node("exit", token "exit")
    + node("break", token "break")
    + node("continue", token "continue")
  local others = jump * token ";" + V "switchStatement" + V "forStatement"
  local declaration = V "variableDeclaration" + V "constantDeclaration"

  rules.statement = kit.called("a statement", kit.settled(V "blockStatement" + common + others))
  rules.statementOrDeclaration = kit.called("a statement", V "statement" + declaration)
  rules.parserStatement =
    kit.called("a parser statement", kit.settled(V "parserBlockStatement" + common) + declaration)
end
