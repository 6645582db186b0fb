-- Grammar and source listings, reprinted from the parse tree.
--
-- A listing is built as a rope: a token, a string of punctuation, or an array of ropes.

local escaped = require("p4spectec.prose.pl.expressions").escaped
local map = require("p4spectec.prose.pl.il").map

local listings = {}

local WIDTH = 80
local CLOSERS = { ["("] = ")", ["["] = "]", ["{"] = "}", ["<"] = ">" }

local function token(class, text)
  return { kind = "token", class = class, text = text }
end

local function keyword(text)
  return token("keyword", text)
end

local function flatten(rope, tokens)
  if type(rope) == "string" then
    tokens[#tokens + 1] = rope ~= "" and token("symbol", rope) or nil
  elseif rope.kind then
    tokens[#tokens + 1] = rope
  else
    for _, part in ipairs(rope) do
      flatten(part, tokens)
    end
  end
  return tokens
end

local function text_of(token_node)
  return token_node.text
end

---@return prose.Node
local function listing(rope)
  local tokens = flatten(rope, {})
  return { kind = "listing", tokens = tokens, text = table.concat(map(tokens, text_of)) }
end

local function joined(ropes, separator)
  local rope = {}
  for index, part in ipairs(ropes) do
    rope[index] = index > 1 and { separator, part } or part
  end
  return rope
end

-- Expressions, types and premises

local PRINT = {}

---@param node meta.Node
---@param in_grammar? boolean
local function print_node(node, in_grammar)
  return PRINT[node.kind](node, in_grammar)
end

-- `$( )` leaves no trace in the tree, so an operation may need parentheses that it was not given.

local LEVELS = {}
for level, operators in ipairs {
  "=> <=>",
  "\\/",
  "/\\",
  "= =/= < > <= >= <- <:",
  "::",
  "+ - ++",
  "* / \\",
  "^",
} do
  for spelling in operators:gmatch "%S+" do
    LEVELS[spelling] = level
  end
end

local GROUPS_RIGHT = { [LEVELS["=>"]] = true, [LEVELS["="]] = true, [LEVELS["::"]] = true }

---@param least? integer the loosest level that needs no parentheses here; by default none does
local function operand(node, least)
  local level = (node.kind == "binary" or node.kind == "subtype") and LEVELS[node.text]
  if level and level < (least or math.huge) then return { "(", print_node(node), ")" } end
  return print_node(node)
end

local function commas(nodes)
  return joined(map(nodes, print_node), ", ")
end

---Empty brackets vanish.
local function enclosed(opener, nodes, closer)
  return nodes[1] and { opener, commas(nodes), closer } or ""
end

local function atom(text)
  return token("atom", text == "`_" and "_" or text)
end

local function function_name(name)
  return token("function", "$" .. name)
end

local function application(name, types, arguments)
  return { function_name(name), enclosed("<", types, ">"), enclosed("(", arguments, ")") }
end

for kind, class in pairs { variable = "variable", name = "type", number = "literal" } do
  PRINT[kind] = function(node)
    return token(class, node.text)
  end
end

for _, kind in ipairs { "boolean", "eps", "otherwise" } do
  PRINT[kind] = function(node)
    return keyword(node.text or kind)
  end
end

local BRACKETS = { group = "()", tuple = "()", list = "[]", record = "{}", length = "||" }

for kind, brackets in pairs(BRACKETS) do
  PRINT[kind] = function(node)
    return { brackets:sub(1, 1), commas(node), brackets:sub(2) }
  end
end

function PRINT.text(node)
  return token("string", '"' .. escaped(node.text) .. '"')
end

function PRINT.atom(node, in_grammar)
  if in_grammar and node.text == "`EMPTY" then return token("comment", "/* empty */") end
  return atom(node.current and node.text:gsub("^`(%u)", "_%1") or node.text)
end

function PRINT.type(node)
  return { token("type", node.text), enclosed("<", node, ">") }
end

PRINT["function"] = function(node)
  return function_name(node.text)
end

function PRINT.call(node)
  return application(node.text, node[1], table.move(node, 2, #node, 1, {}))
end

function PRINT.signature(node)
  return { application(node.text, node[1], node[2]), " : ", print_node(node[3]) }
end

function PRINT.sequence(node, in_grammar)
  return joined(in_grammar and map(node, print_node, true) or map(node, operand), " ")
end

function PRINT.bracket(node, in_grammar)
  local space, content = in_grammar and " " or "", print_node(node[1], in_grammar)
  local closer = (node.current and "`" or "") .. CLOSERS[node.text]
  return { atom("`" .. node.text), space, content, space, atom(closer) }
end

local function operator(text)
  return { " ", token("operator", text), " " }
end

function PRINT.prefix(node, in_grammar)
  return { operator(node.text), print_node(node[1], in_grammar) }
end

function PRINT.unary(node)
  return { token("operator", node.text), operand(node[1]) }
end

function PRINT.infix(node, in_grammar)
  return { print_node(node[1], in_grammar), operator(node.text), print_node(node[2], in_grammar) }
end

function PRINT.binary(node)
  local level = LEVELS[node.text]
  local left, right = level, level + 1
  if GROUPS_RIGHT[level] then
    left, right = right, left
  end
  return { operand(node[1], left), operator(node.text), operand(node[2], right) }
end

PRINT.subtype = PRINT.binary

function PRINT.iteration(node)
  return { operand(node[1]), token("iterator", node.text) }
end

function PRINT.field(node)
  return { atom(node.text), " ", print_node(node[1]) }
end

function PRINT.root()
  return ""
end

function PRINT.dot(node)
  return { node[1].kind ~= "root" and { operand(node[1]), "." } or "", atom(node.text) }
end

for kind, between in pairs { index = "", slice = " : ", update = " = " } do
  PRINT[kind] = function(node)
    local rest = node[3] and { between, print_node(node[3]) } or ""
    return { operand(node[1]), "[", print_node(node[2]), rest, "]" }
  end
end

for _, kind in ipairs { "if", "debug" } do
  PRINT[kind] = function(node)
    return { keyword(kind), " ", print_node(node[1]) }
  end
end

for kind, colon in pairs { holds = ": ", fails = ":/ " } do
  PRINT[kind] = function(node)
    return { token("relation", node.text), colon, print_node(node[1]) }
  end
end

function PRINT.declare(node)
  return { keyword "var", " ", token("variable", node.text), " : ", print_node(node[1]) }
end

local function premise(node)
  if node.kind ~= "iteration" then return print_node(node) end
  local inner = premise(node[1])
  return {
    node[1].kind == "iteration" and inner or { "(", inner, ")" },
    token("iterator", node.text),
  }
end

---In a formula a condition needs no `if`, and so no second pair of parentheses.
local function formula_premise(node)
  if node.kind ~= "iteration" or node[1].kind ~= "if" then return listing(premise(node)) end
  return listing { operand(node[1][1]), token("iterator", node.text) }
end

local function premise_lines(definition)
  return map(definition.premises, function(node)
    return { "\n -- ", premise(node) }
  end)
end

-- Grammar

local function wrapped(case)
  if case.kind ~= "sequence" then return print_node(case, true) end
  local rope, column = {}, #"   | "
  for index, item in ipairs(map(case, print_node, true)) do
    local width, space = #listing(item).text, index > 1 and " " or ""
    if index > 1 and column + 1 + width > WIDTH then
      space, column = "\n       ", 7
    else
      column = column + #space
    end
    rope[index], column = { space, item }, column + width
  end
  return rope
end

local function productions(variant)
  local rope = {}
  for index, case in ipairs(variant) do
    rope[index] = { index == 1 and "\n   : " or "\n   | ", wrapped(case[1]) }
  end
  return { rope, "\n   ;" }
end

local function type_definition(definition)
  local body = definition.body
  if not body then return listing "" end
  local name = { token("name", definition.name), enclosed("<", definition.type_parameters, ">") }
  if body.kind == "variant" then return listing { name, productions(body) } end
  if body.kind ~= "record" then return listing { name, " = ", print_node(body) } end
  return listing { name, " = {\n  ", joined(map(body, print_node), ",\n  "), "\n}" }
end

---The tokens that name a type of the specification are marked `defined`.
---@param catalog prose.Catalog
---@param entry prose.Entry of a type
function listings.grammar(catalog, entry)
  local made = type_definition(entry.definition)
  for _, each in ipairs(made.tokens) do
    each.defined = each.class == "type" and catalog.by_key.type[each.text] and true or nil
  end
  return made
end

---The same for a type of concrete syntax, as programs spell it: a named atom is a keyword in lower
---case, and a silent one is not written.
---@param catalog prose.Catalog
---@param entry prose.Entry of a type
function listings.concrete_grammar(catalog, entry)
  local kept, is_after_silent = {}, false
  for _, each in ipairs(listings.grammar(catalog, entry).tokens) do
    local is_silent = each.class == "atom" and each.text:find "^[`_]%u" ~= nil
    if each.class == "atom" then each.text = each.text:lower() end
    kept[#kept + 1] = not (is_silent or is_after_silent and each.text == " ") and each or nil
    is_after_silent = is_silent
  end
  return listing(kept)
end

-- Source

---Adds to a listing the text of its definitions as the author laid them out.
---@param catalog prose.Catalog
---@param definitions meta.Definition[]
local function with_original(made, catalog, definitions)
  local texts = map(definitions, function(definition)
    local text, lines = catalog.files[definition.file].text, {}
    for line in text:sub(definition.at, definition.last):gmatch "[^\n]*" do
      table.insert(lines, line)
    end
    while lines[#lines]:find "^%s*$" or lines[#lines]:find "^%s*;;" do
      table.remove(lines)
    end
    return table.concat(lines, "\n")
  end)
  made.original = table.concat(texts, "\n")
  return made
end

---@param catalog prose.Catalog
---@param entry prose.Entry of a relation or function
function listings.declaration(catalog, entry)
  local definition = entry.definition
  local modifier = definition.modifier and { keyword(definition.modifier), " " } or ""
  local name = definition.kind == "relation" and { token("relation", definition.name), ": " } or ""
  local made =
    listing { modifier, keyword(definition.kind), " ", name, print_node(definition.body) }
  return with_original(made, catalog, { definition })
end

---The name of a rule or a group, with that of its relation.
---@param definition meta.Definition
function listings.full_name(definition)
  return definition.name .. (definition.label ~= "" and "/" .. definition.label or "")
end

local function heading(word, definition)
  return { keyword(word), " ", token("relation", listings.full_name(definition)), ":\n  " }
end

---The rules of a group, in parts.
---@param entry prose.Entry
---@return prose.Node[]
function listings.rules(entry)
  return map(entry.members, function(rule)
    return {
      kind = "inference",
      name = listings.full_name(rule),
      conclusion = listing(print_node(rule.body)),
      premises = map(rule.premises, formula_premise),
    }
  end)
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function listings.group(catalog, entry)
  local rules = map(entry.members, function(rule)
    return { heading("rule", rule), print_node(rule.body), premise_lines(rule) }
  end)
  local source = listing { heading("rulegroup", entry.definition), joined(rules, "\n  ") }
  with_original(source, catalog, { entry.definition })
  return { kind = "group_source", listing = source, rules = listings.rules(entry) }
end

---@param catalog prose.Catalog
---@param entry prose.Entry of a function
function listings.clauses(catalog, entry)
  local clauses = map(entry.members, function(clause)
    local left = application(clause.name, clause.type_parameters, clause.arguments)
    return { keyword "def", " ", left, " = ", print_node(clause.body), premise_lines(clause) }
  end)
  return with_original(listing(joined(clauses, "\n\n")), catalog, entry.members)
end

---@param catalog prose.Catalog
---@param entry prose.Entry of a table function
function listings.rows(catalog, entry)
  local rows = map(entry.members[1] and entry.members[1].members or {}, function(row)
    return { print_node(row.arguments[1]), operator "=>", print_node(row.body) }
  end)
  local left = { keyword "tbl", " ", keyword "def", " ", function_name(entry.key) }
  local source = listing { left, " =\n  ", joined(rows, "\n  | ") }
  return { kind = "table_source", listing = with_original(source, catalog, entry.members) }
end

-- Formulas

local function equation(clause, name)
  local left = application(name, clause.type_parameters or {}, clause.arguments)
  return {
    kind = "equation",
    conclusion = listing { left, operator "=", operand(clause.body, LEVELS["::"]) },
    premises = map(clause.premises or {}, formula_premise),
  }
end

---The tokens that name a relation or a function of the specification are marked `defined`.
local function formulas(catalog, items)
  for _, item in ipairs(items) do
    for _, part in ipairs { item.conclusion or item, table.unpack(item.premises or {}) } do
      for _, each in ipairs(part.tokens) do
        local is_name = each.class == "function" or each.class == "relation"
        each.defined = is_name and catalog.callers[each.text] and true or nil
      end
    end
  end
  return { kind = "formulas", items = items }
end

---The rules of a group, the clauses of a function or the rows of a table.
---@param catalog prose.Catalog
---@param entry prose.Entry
function listings.formulas(catalog, entry)
  if entry.category == "group" then return formulas(catalog, listings.rules(entry)) end
  local rows = entry.members[1] and entry.members[1].members
  -- A row has the patterns of all its columns in one tuple.
  local clauses = rows
    and map(rows, function(row)
      local pattern = row.arguments[1]
      return { arguments = pattern.kind == "tuple" and pattern or { pattern }, body = row.body }
    end)
  return formulas(catalog, map(clauses or entry.members, equation, entry.key))
end

---@param catalog prose.Catalog
---@param entry prose.Entry of a relation or function
function listings.signature(catalog, entry)
  local name = entry.category == "relation" and { token("relation", entry.name), ": " } or ""
  return formulas(catalog, { listing { name, print_node(entry.definition.body) } })
end

return listings
