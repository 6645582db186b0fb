-- The grammar of parsers, controls and tables. Without a body, a parser or control is a type.

local lpeg = require "lpeg"

local Cc, V = lpeg.Cc, lpeg.V

local function parser_body(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  rules.selectCase = node(
    "selectCase",
    field("keyset", V "keyset") * token ":" * field("target", V "name") * token ";"
  )
  local select = token "select"
    * (token "(" * field("subjects", V "expressionList") * token ")")
    * (token "{" * field("cases", kit.many(V "selectCase")) * token "}")
  local transition = node(
    "transition",
    token "transition"
      * (field("select", node("select", select)) + field("target", V "name") * token ";")
  )
  local statements = field("statements", kit.many(V "parserStatement"))
    * field("transition", transition) ^ -1
  rules.parserState = node(
    "state",
    kit.annotated
      * token "state"
      * kit.declared_name
      * token "{"
      * kit.scoped(statements)
      * token "}"
  )

  local element = token "<" * field("type", V "baseType" + V "tupleType" + V "typeName") * token ">"
  local size = token "(" * field("size", V "expression") * token ")"
  local value_set = kit.annotated
    * token "value_set"
    * element
    * size
    * kit.declared_name
    * token ";"
  rules.parserLocalElement = kit.called(
    "a declaration",
    V "variableDeclaration"
      + V "constantDeclaration"
      + V "instantiation"
      + kit.declares(node("valueSet", value_set))
  )
  return field("locals", kit.many(V "parserLocalElement"))
    * field("states", kit.list(V "parserState", V "parserState"))
end

local function tables(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  local function braced(name, item)
    return token "=" * token "{" * field(name, kit.many(item)) * token "}"
  end
  local constant = field("constant", kit.called(nil, token "const") * Cc(true)) ^ -1
  local ending = kit.annotated * token ";"

  rules.keyElement = node(
    "keyElement",
    field("expression", V "expression") * token ":" * field("match_kind", V "name") * ending
  )
  rules.actionRef = node(
    "actionRef",
    field("name", kit.called("an action", V "prefixedNonTypeName"))
      * field("arguments", V "arguments") ^ -1
  )
  local action = field("action", V "actionRef")
  rules.actionListElement = node("actionListElement", kit.annotated * kit.here * action * token ";")
  local priority = kit.called(nil, token "priority" * token "=")
    * field("priority", V "integer" + token "(" * V "expression" * token ")")
    * token ":"
  rules.entry = node(
    "entry",
    constant * priority ^ -1 * field("keyset", V "keyset") * token ":" * action * ending
  )

  local reserved = token "key" + token "actions" + token "entries"
  local value = token "=" * field("value", V "expression") * token ";"
  rules.tableProperty = kit.called(
    "a table property",
    node("key", token "key" * braced("elements", V "keyElement"))
      + node("actions", token "actions" * braced("elements", V "actionListElement"))
      + node(
        "entries",
        kit.annotated * constant * kit.here * token "entries" * braced("elements", V "entry")
      )
      + node("property", kit.annotated * constant * -reserved * kit.declared_name * value)
  )
  local properties = token "{"
    * field("properties", kit.list(V "tableProperty", V "tableProperty"))
    * token "}"
  rules.tableDeclaration =
    kit.declares(node("table", kit.annotated * token "table" * kit.declared_name * properties))
end

local function control_body(rules, kit)
  rules.controlLocalDeclaration = kit.called(
    "a declaration",
    V "actionDeclaration"
      + V "tableDeclaration"
      + V "constantDeclaration"
      + V "variableDeclaration"
      + V "instantiation"
  )
  return kit.field("locals", kit.many(V "controlLocalDeclaration"))
    * kit.token "apply"
    * kit.field("body", V "blockStatement")
end

---@param rules table<string, table>
---@param kit p4spectec.GrammarKit
---@param shared table<string, table> the patterns type_name and signature
return function(rules, kit, shared)
  local token = kit.token
  local function block(keyword, body)
    local definition = kit.field("constructor_parameters", V "parameters") ^ -1
      * token "{"
      * body
      * token "}"
    local head = kit.annotated * token(keyword) * shared.type_name * shared.signature
    return kit.node(keyword, head * (token ";" + definition) * kit.close_scope)
  end
  tables(rules, kit)
  rules.parserDeclaration = block("parser", parser_body(rules, kit))
  rules.controlDeclaration = block("control", control_body(rules, kit))
end
