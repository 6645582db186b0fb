-- The grammar of names, literals and types.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cf, Cmt, Cp, P, V = lpeg.C, lpeg.Cf, lpeg.Cmt, lpeg.Cp, lpeg.P, lpeg.V

local RESERVED = lexical.RESERVED

local function names(rules, kit)
  local scope, token = kit.scope, kit.token

  local function name_that(description, allowed)
    local word = Cmt(C(lexical.word), function(_, stop, text)
      if RESERVED[text] or not allowed(text) then return false end
      return true, { kind = "name", at = stop - #text, text = text }
    end)
    return kit.called(description, word) * kit.space
  end

  local function at_top_level(at, name)
    return { kind = "topLevelName", at = at, name = name }
  end

  -- stylua: ignore start
  rules.name = name_that("a name", function() return true end)
  rules.typeIdentifier = name_that("a type", function(text) return scope:is_type(text) end)
  rules.nonTypeName = name_that("a name", function(text)
    return text ~= "list" and not scope:is_type(text)
  end)
  local top_level_type = name_that("a type", function(text) return scope.globals[text] end)
  local top_level_other = name_that("a name", function(text) return not scope.globals[text] end)
  -- stylua: ignore end

  rules.typeName = V "typeIdentifier" + Cp() * token "." * top_level_type / at_top_level
  rules.prefixedNonTypeName = V "nonTypeName" + Cp() * token "." * top_level_other / at_top_level
end

local function literals(rules, kit)
  local function integer(at, width, signed, value)
    return { kind = "integer", at = at, width = width, signed = signed, value = value }
  end
  rules.integer = kit.called("an integer", Cp() * lexical.integer / integer) * kit.space
  rules.string = kit.node("string", kit.field("text", lexical.string)) * kit.space
end

-- Where a type turns out to start an expression it is read again, so an expression inside it is
-- remembered: otherwise each level of such nesting would double the time.
local function type_expression(kit)
  local recall = Cmt(P(true), function(_, start)
    local known = kit.type_expressions[start]
    if known and known.stop then return known.stop, known.expression end
    return false
  end)
  local first_try = Cmt(P(true), function(_, start)
    if kit.type_expressions[start] then return false end
    kit.type_expressions[start] = {}
    return true, start
  end)
  return recall
    + Cmt(first_try * V "expression", function(_, stop, start, expression)
      kit.type_expressions[start] = { stop = stop, expression = expression }
      return true, expression
    end)
end

local function specialize(name, arguments)
  if not arguments then return name end
  return { kind = "specializedType", at = name.at, name = name, arguments = arguments }
end

local function array_of(element, size)
  return { kind = "arrayType", at = element.at, element = element, size = size }
end

local function base_type(at, keyword, width)
  return { kind = "baseType", at = at, keyword = keyword, width = width }
end

---@param rules table<string, table>
---@param kit p4spectec.GrammarKit
return function(rules, kit)
  local node, field, token = kit.node, kit.field, kit.token
  names(rules, kit)
  literals(rules, kit)
  rules.typeExpression = type_expression(kit)

  local width = token "<" * (V "integer" + token "(" * V "typeExpression" * token ")") * token ">"
  local maybe_sized = kit.one_of "bit int" * kit.called(nil, width) ^ -1
  local varbit = kit.one_of "varbit" * width
  local unsized = kit.one_of "bool error match_kind string"
  rules.baseType = Cp() * (maybe_sized + unsized + varbit) / base_type

  rules.typeArguments = token "<" * kit.commas_or_none(V "typeArg") * token ">"
  rules.namedType = V "typeName" * kit.called(nil, V "typeArguments") ^ -1 / specialize
  rules.tupleType = node("tupleType", token "tuple" * field("elements", V "typeArguments"))
  rules.listType =
    node("listType", token "list" * token "<" * field("element", V "typeArg") * token ">")

  local element = V "baseType" + V "tupleType" + V "listType" + V "namedType"
  local size = kit.called(nil, token "[") * V "typeExpression" * token "]"
  rules.sizes = kit.list(size, size)
  rules.typeRef = kit.called("a type", Cf(element * size ^ 0, array_of))

  rules.void = node("void", token "void")
  rules.dontCare = node("dontCare", token "_")
  rules.realTypeArg = kit.called("a type", V "typeRef" + V "void" + V "dontCare")
  -- A name that is no type yet may be a type parameter that is declared later: `T f<T>()`.
  rules.typeArg = kit.settled(kit.called("a type", V "realTypeArg" + V "nonTypeName"))
  rules.typeOrVoid = kit.called("a type", V "typeRef" + V "void" + V "nonTypeName")
end
