-- The definitions of a specification by their keys, and what each kind of anchor makes of them.

local definitions = require "p4spectec.prose.pl.definitions"
local faults = require "p4spectec.base.faults"
local hints = require "p4spectec.prose.pl.hints"
local listings = require "p4spectec.prose.pl.listings"
local meta = require "p4spectec.meta"
local normative = require "p4spectec.prose.normative"
local phrases = require "p4spectec.prose.pl.phrases"
local plan = require "p4spectec.prose.pl.plan"
local prelude = require "p4spectec.meta.prelude"
local source = require "p4spectec.base.source"
local specs = require "p4spectec.spec"
local uses = require "p4spectec.prose.uses"

local catalog = {}

---A node of PL. docs/renderers.md lists the kinds and their fields.
---@class prose.Node
---@field kind string
---@field place? prose.Place
---@field [string] any

---@alias prose.Place { file: string, line: integer, column: integer }

---@alias prose.Category "type"|"relation"|"group"|"function"|"primitive"|"table"

---@class prose.Entry
---@field id string the same in the normative reading
---@field category prose.Category a primitive is a builtin or extern function
---@field key string
---@field name string the engine's name of the relation or function
---@field definition meta.Definition
---@field members meta.Definition[] its rules, its clauses, or the one definition of its rows

---@class prose.Catalog
---@field entries prose.Entry[] in the order of the source
---@field by_key table<prose.Category, table<string, prose.Entry>>
---@field callers table<string, prose.Entry[]> for the name of each relation and function
---@field groups table<string, prose.Entry[]> for the name of each relation
---@field short_names table<string, string> for the name of a type, what `var` calls it, as "n"
---@field files p4spectec.File[]
---@field locate fun(place: { file: integer, offset: integer }): prose.Place
---@field spec p4spectec.Spec
---@field replaced? table<string, any> of a normative catalog: the names that it no longer calls
---@field private parsed meta.Definition[]
---@field private reading? prose.Catalog
---@field is_total fun(callable: il.Callable): boolean whether no call of it fails
---@field private engine userdata
---@field private shared table the engine's tables for declarations
local Catalog = {}
Catalog.__index = Catalog

---@class prose.AnchorKind
---@field takes prose.Category[]
---@field frame string
---@field labels? boolean
---@field build fun(catalog: prose.Catalog, entry: prose.Entry): prose.Node

local function anchor(takes, frame, build, labels)
  return { takes = takes, frame = frame .. "_frame", build = build, labels = labels }
end

local DECLARED = { "function", "primitive" }

---@type table<string, prose.AnchorKind>
catalog.ANCHORS = {
  syntax = anchor({ "type" }, "grammar", listings.grammar, true),
  grammar = anchor({ "type" }, "grammar", listings.concrete_grammar, true),
  ["relation-title-source"] = anchor({ "relation" }, "source", listings.declaration),
  ["relation-title-prose"] = anchor({ "relation" }, "title", definitions.relation_title, true),
  ["rulegroup-source"] = anchor({ "group" }, "source", listings.group),
  ["rulegroup-prose"] = anchor({ "group" }, "prose", definitions.group),
  ["func-title-source"] = anchor(DECLARED, "source", listings.declaration),
  ["func-title-prose"] = anchor(DECLARED, "title", definitions.function_title, true),
  ["func-source"] = anchor({ "function" }, "source", listings.clauses),
  ["func-prose"] = anchor({ "function" }, "prose", definitions.function_steps, true),
  ["table-source"] = anchor({ "table" }, "table", listings.rows),
  ["table-prose"] = anchor({ "table" }, "table", definitions.table),
  ["relation-title-latex"] = anchor({ "relation" }, "latex", listings.signature),
  ["rulegroup-latex"] = anchor({ "group" }, "latex", listings.formulas),
  ["func-title-latex"] = anchor(DECLARED, "latex", listings.signature),
  ["func-latex"] = anchor({ "function" }, "latex", listings.formulas),
  ["table-latex"] = anchor({ "table" }, "latex", listings.formulas),
}

---For each category: what messages call it, the anchor that describes it, and its kind of link.
catalog.CATEGORIES = {
  type = { noun = "type", anchor = "syntax", link = "type" },
  relation = { noun = "relation", anchor = "relation-title-prose", link = "relation" },
  group = { noun = "rule group", anchor = "rulegroup-prose" },
  ["function"] = { noun = "function", anchor = "func-prose", link = "function" },
  primitive = {
    noun = "builtin or extern function",
    anchor = "func-title-prose",
    link = "function",
  },
  table = { noun = "table function", anchor = "table-prose", link = "function" },
}

-- Reading

local function add_entry(self, category, key, definition, members)
  local name = definition.kind == "dec" and "$" .. key or definition.name
  local entry = {
    id = category .. " " .. key,
    category = category,
    key = key,
    name = name,
    definition = definition,
    members = members or {},
  }
  self.by_key[category][key] = entry
  table.insert(self.entries, entry)
  if category == "relation" then self.groups[name] = {} end
  if category == "group" then table.insert(self.groups[name], entry) end
end

local FUNCTIONS = { builtin = "primitive", extern = "primitive", tbl = "table" }

local function add_definition(self, definition)
  local kind, name = definition.kind, definition.name
  if kind == "syntax" or kind == "relation" then
    add_entry(self, kind == "syntax" and "type" or kind, name, definition)
  elseif kind == "rule" or kind == "rulegroup" then
    local rules = definition.members or { definition }
    add_entry(self, "group", listings.full_name(definition), definition, rules)
  elseif kind == "dec" then
    add_entry(self, FUNCTIONS[definition.modifier] or "function", name, definition)
  elseif kind == "def" then
    table.insert(self.by_key["function"][name].members, definition)
  elseif kind == "table" then
    table.insert(self.by_key.table[name].members, definition)
  elseif kind == "var" and #name <= 2 and definition.body.text and not definition.body[1] then
    self.short_names[definition.body.text] = self.short_names[definition.body.text] or name
  end
end

local function new(spec, engine, unit)
  local self = { engine = engine, files = unit.files, shared = {}, entries = {}, by_key = {} }
  self.groups, self.short_names, self.spec = {}, {}, spec
  for category in pairs(catalog.CATEGORIES) do
    self.by_key[category] = {}
  end
  self.parsed = unit.definitions[1] and unit.definitions or meta.parse(unit.files).definitions
  for index, definition in ipairs(self.parsed) do
    local following = self.parsed[index + 1]
    definition.last = following and following.file == definition.file and following.at - 1 or -1
    add_definition(self, definition)
  end
  self.callers = uses.callers(self.entries)
  self.is_total = plan.totality(function(name)
    return self:rules(name)
  end)
  function self.locate(place)
    local file = unit.files[place.file]
    local line, column = source.locate(file, place.offset)
    return { file = file.name, line = line, column = column }
  end
  return setmetatable(self, Catalog)
end

local catalogs = setmetatable({}, { __mode = "k" })

---@param spec p4spectec.Spec
---@return prose.Catalog
function catalog.of(spec)
  local engine, unit = specs.internals(spec)
  if not engine then error("the first argument is a specification from p4spectec.load", 3) end
  catalogs[spec] = catalogs[spec] or new(spec, engine, unit)
  return catalogs[spec]
end

---The catalog of the normative reading. A reading that is ill-formed raises a failure.
---@return prose.Catalog
function Catalog:normative()
  if self.reading then return self.reading end
  local read, replaced = normative.read(self.parsed)
  local spec, problem = self.spec, nil
  if read then
    spec, problem = specs.rewritten(self.spec, read)
  end
  if not spec then
    problem.message = "after the hints `reads_as` and `informative`: " .. problem.message
    error(problem, 0)
  end
  self.reading = catalog.of(spec)
  self.reading.replaced = replaced
  return self.reading
end

-- Questions

---The rules of a function or relation, or of one group. Each call gives a fresh copy.
---@param name string
---@param group? string
---@return il.Rules
function Catalog:rules(name, group)
  return self.engine:rules(self.shared, name, group)
end

---Warnings of the hints that prose has had to do without, since this was last called.
---@return p4spectec.Diagnostic[]
function Catalog:faulty_hints()
  local diagnostics, reading = {}, self.reading and self.reading.shared
  for index, problem in ipairs(hints.take_problems { self.shared, reading }) do
    diagnostics[index] = faults.diagnostic(self.files, problem, problem.message)
    diagnostics[index].severity = "warning"
  end
  return diagnostics
end

---@param kind prose.AnchorKind
---@param key string
---@return prose.Entry?
function Catalog:find(kind, key)
  for _, category in ipairs(kind.takes) do
    if self.by_key[category][key] then return self.by_key[category][key] end
  end
end

---The definitions that a user means by a name: a relation comes with its groups, and `$f` is only
---the function.
---@param name string
---@return prose.Entry[]
function Catalog:named(name)
  local found = {}
  for _, entry in ipairs(self.entries) do
    if entry.key == name or entry.name == name then table.insert(found, entry) end
  end
  return found
end

---@param entry prose.Entry
---@param message string
---@return p4spectec.Diagnostic
function Catalog:diagnostic(entry, message)
  return source.diagnostic(self.files[entry.definition.file], entry.definition.at, message)
end

local function targets(entries)
  local found = {}
  for _, entry in ipairs(entries) do
    local category = catalog.CATEGORIES[entry.category].link or entry.category
    table.insert(found, { category = category, key = entry.key })
  end
  return found
end

---What the specification takes from the prelude has no place in a document to link to.
local function unlink_prelude(self, node)
  if node.kind ~= "link" then return end
  for category, traits in pairs(catalog.CATEGORIES) do
    if traits.link == node.category and self.by_key[category][node.key] then return end
  end
  if not prelude.definition_of((node.category == "function" and "$" or "") .. node.key) then
    return
  end
  local content = node.content
  node.category, node.key, node.content = nil, nil, nil
  for field, value in pairs(content) do
    node[field] = value
  end
end

---The PL of a definition.
---@param kind prose.AnchorKind
---@param entry prose.Entry
---@return prose.Node
function Catalog:build(kind, entry)
  local node = kind.build(self, entry)
  phrases.any(node, function(part)
    unlink_prelude(self, part)
  end)
  local place = self.locate { file = entry.definition.file, offset = entry.definition.at }
  local is_callable = entry.category ~= "type" and entry.category ~= "group"
  local groups = entry.category == "relation" and self.groups[entry.name] or {}
  return {
    kind = "definition",
    category = entry.category,
    key = entry.key,
    place = place,
    content = node,
    users = targets(is_callable and self.callers[entry.name] or {}),
    groups = targets(groups[2] and groups or {}),
  }
end

---The PL that stands for an anchor.
---@param kind prose.AnchorKind
---@param entries prose.Entry[]
---@param labelled table<string, true> the ids that this kind of anchor has had; it is updated
---@return prose.Node
function Catalog:frame(kind, entries, labelled)
  local frame = { kind = kind.frame, labels = kind.labels and {}, definitions = {} }
  for index, entry in ipairs(entries) do
    frame.definitions[index] = self:build(kind, entry)
    frame.definitions[index].is_first = not labelled[entry.id]
    if kind.labels and not labelled[entry.id] then
      local category = catalog.CATEGORIES[entry.category].link
      table.insert(frame.labels, { kind = "label", category = category, key = entry.key })
    end
    labelled[entry.id] = true
  end
  return frame
end

return catalog
