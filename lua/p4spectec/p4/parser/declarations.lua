-- The grammar of declarations.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local Cc, Cmt, P, V = lpeg.Cc, lpeg.Cmt, lpeg.P, lpeg.V

local function parameters(rules, kit)
  local field, token, scope = kit.field, kit.token, kit.scope
  rules.newTypeName = Cmt(V "name", function(_, _, name)
    scope:declare(name.text, true)
    return true, name
  end)
  rules.typeParameters = token "<" * kit.commas(V "newTypeName") * token ">"

  local direction = kit.called(nil, field("direction", kit.one_of "inout in out"))
  local default = kit.called(nil, token "=") * field("initializer", V "expression")
  rules.parameter = kit.node(
    "parameter",
    kit.annotated
      * direction ^ -1
      * field("type", V "typeRef")
      * kit.declared_name
      * kit.sizes
      * default ^ -1
  )
  -- A parameter hides a type of its name only after the whole list.
  local list = token "(" * kit.commas_or_none(V "parameter") * token ")"
  rules.parameters = Cmt(list, function(_, _, declared)
    for _, parameter in ipairs(declared) do
      scope:declare(parameter.name.text, false)
    end
    return true, declared
  end)
end

local function callables(rules, kit, shared)
  local node, field, token = kit.node, kit.field, kit.token
  -- It leaves its scope open, for the body.
  rules.functionPrototype = node(
    "functionPrototype",
    field("result", V "typeOrVoid") * kit.declared_name * shared.signature
  )
  local prototype = field("prototype", V "functionPrototype")
  local body = field("body", V "blockStatement") * kit.close_scope
  rules.functionDeclaration = node("function", kit.annotated * kit.here * prototype * body)
  local action = token "action"
    * kit.declared_name
    * kit.open_scope
    * field("parameters", V "parameters")
  rules.actionDeclaration = kit.declares(node("action", kit.annotated * action * body))

  local method = field("abstract", token "abstract" * Cc(true)) ^ -1 * prototype * kit.close_scope
  local constructor = field("name", V "typeIdentifier")
    * #P "("
    * kit.scoped(field("parameters", V "parameters"))
  rules.methodPrototype = kit.called(
    "a method",
    (
      node("constructor", kit.annotated * kit.here * constructor)
      + node("method", kit.annotated * kit.here * method)
    ) * token ";"
  )

  local word = lexical.word * kit.space
  local comma = "," * kit.space
  local starts_object = word
    * ("<" * kit.space * word * (comma * word) ^ 0 * ">" * kit.space) ^ -1
    * "{"
  local methods = token "{" * field("methods", kit.many(V "methodPrototype")) * token "}"
  local object = #starts_object * shared.type_name * kit.scoped(shared.type_parameters * methods)
  rules.externDeclaration = node("externObject", kit.annotated * token "extern" * object)
    + node(
      "externFunction",
      kit.annotated
        * token "extern"
        * -starts_object
        * kit.here
        * prototype
        * kit.close_scope
        * token ";"
    )
end

local function instantiations(rules, kit)
  local field, token = kit.field, kit.token
  rules.objDeclaration =
    kit.called("a declaration", kit.settled(V "instantiation" + V "functionDeclaration"))
  local members = token "="
    * token "{"
    * kit.scoped(field("members", kit.many(V "objDeclaration")))
    * token "}"
  local created = field("type", V "typeRef")
    * field("arguments", V "arguments")
    * field("name", V "name")
  rules.instantiation = kit.declares(
    kit.node(
      "instantiation",
      kit.annotated * kit.here * created * kit.sizes * members ^ -1 * token ";"
    )
  )
end

local function types(rules, kit, shared)
  local node, field, token = kit.node, kit.field, kit.token
  local function braced(name, list)
    return token "{" * field(name, list) * token "," ^ -1 * token "}"
  end
  rules.structField = node(
    "structField",
    kit.annotated * field("type", V "typeRef") * kit.declared_name * kit.sizes * token ";"
  )
  local fields = token "{" * field("fields", kit.many(V "structField")) * token "}"
  local structure = field("keyword", kit.one_of "header_union header struct")
    * shared.type_name
    * kit.scoped(shared.type_parameters * fields)

  rules.specifiedIdentifier =
    node("kvPair", field("name", V "name") * token "=" * field("value", V "expression"))
  rules.identifiers = kit.commas(V "name")
  local plain_enum = #(lexical.word * kit.space * "{")
    * shared.type_name
    * braced("members", V "identifiers")
  local serializable_enum = field("type", V "typeRef")
    * shared.type_name
    * braced("members", kit.commas(V "specifiedIdentifier"))
  rules.derivedTypeDeclaration = node("structure", kit.annotated * structure)
    + node("enum", kit.annotated * token "enum" * (plain_enum + serializable_enum))

  local typedef = token "typedef"
    * (field("declaration", V "derivedTypeDeclaration") + field("type", V "typeRef"))
  local new_type = token "type" * field("type", V "typeRef")
  rules.typedefDeclaration = node("typedef", kit.annotated * typedef * shared.type_name * token ";")
    + node("newType", kit.annotated * new_type * shared.type_name * token ";")

  rules.errorDeclaration =
    node("errors", token "error" * token "{" * field("members", V "identifiers") * token "}")
  rules.matchKindDeclaration =
    node("matchKinds", token "match_kind" * braced("members", V "identifiers"))
  rules.packageTypeDeclaration = node(
    "package",
    kit.annotated
      * token "package"
      * shared.type_name
      * shared.signature
      * kit.close_scope
      * token ";"
  )
end

---@param rules table<string, table>
---@param kit p4spectec.GrammarKit
return function(rules, kit)
  local field = kit.field
  local shared = {
    type_name = kit.here * field("name", V "newTypeName"),
    type_parameters = field("type_parameters", V "typeParameters") ^ -1,
  }
  -- It leaves its scope open.
  shared.signature = #(kit.token "(" + kit.token "<")
    * kit.open_scope
    * shared.type_parameters
    * field("parameters", V "parameters")
  parameters(rules, kit)
  callables(rules, kit, shared)
  instantiations(rules, kit)
  types(rules, kit, shared)
  require "p4spectec.p4.parser.blocks"(rules, kit, shared)

  rules.declaration = kit.called(
    "a declaration",
    V "derivedTypeDeclaration"
      + V "controlDeclaration"
      + V "parserDeclaration"
      + V "constantDeclaration"
      + V "typedefDeclaration"
      + V "externDeclaration"
      + V "actionDeclaration"
      + V "packageTypeDeclaration"
      + V "errorDeclaration"
      + V "matchKindDeclaration"
      + V "instantiation"
      + V "functionDeclaration"
  )
end
