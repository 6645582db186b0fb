-- Finds the anchors of documents and fills them. One splicer serves all the files of a run.

local catalog = require "p4spectec.prose.catalog"
local renderer = require "p4spectec.prose.renderer"
local source = require "p4spectec.base.source"

local anchors = {}

---Takes the code of an example. It gives that code with its results, and what is wrong with it.
---@alias prose.ExampleChecker fun(code: string): string, { line: integer, message: string }[]

---@class prose.Splicer
---@field examples? table<string, prose.ExampleChecker> by language
---@field warnings p4spectec.Diagnostic[]
---@field private catalog prose.Catalog
---@field private templates table<string, prose.Template>
---@field private seen table<prose.AnchorKind, table<string, true>> the ids of entries
local Splicer = {}
Splicer.__index = Splicer

---What the anchor `algorithms` shows of each category of definition.
local VIEWS = {
  relation = { "relation-title-prose" },
  group = { "rulegroup-prose", "rulegroup-latex", "rulegroup-source" },
  ["function"] = { "func-prose", "func-latex", "func-source" },
  primitive = { "func-title-prose" },
  table = { "table-prose", "table-latex", "table-source" },
}

local ALGORITHMS = { takes = { "relation", "group", "function", "primitive", "table" } }

local KINDS = setmetatable(
  { algorithms = ALGORITHMS, informative = ALGORITHMS },
  { __index = catalog.ANCHORS }
)

local NORMATIVE = { algorithms = true, syntax = true }

local KEYS = "^([%w_'`*./ \t\r\n-]*)()"

---@param definitions prose.Catalog
---@param templates table<string, prose.Template>
---@return prose.Splicer
function anchors.splicer(definitions, templates)
  definitions:faulty_hints() -- Those of earlier runs are not this one's.
  local self = { catalog = definitions, templates = templates, seen = {}, warnings = {} }
  for _, kind in pairs(catalog.ANCHORS) do
    self.seen[kind] = {}
  end
  self.seen[KINDS.grammar] = self.seen[KINDS.syntax] -- They share their labels.
  return setmetatable(self, Splicer)
end

local function warn(self, diagnostic)
  diagnostic.severity, diagnostic.text =
    "warning", diagnostic.text and diagnostic.text:gsub("\r$", "")
  table.insert(self.warnings, diagnostic)
end

local function unknown_key(self, name, key)
  local kind = KINDS[name]
  local wanted = kind.frame and catalog.CATEGORIES[kind.takes[1]].noun or "relation or function"
  for _, category in ipairs { "function", "primitive", "table", "relation", "type", "group" } do
    if self.catalog.by_key[category][key] then
      local found = catalog.CATEGORIES[category]
      local message = "%s takes a %s, and `%s` is a %s: try %s"
      return message:format(name, wanted, key, found.noun, found.anchor)
    end
  end
  return ("unknown key: there is no %s `%s`"):format(wanted, key)
end

---@param kind prose.AnchorKind
---@param entries prose.Entry[]
---@param shown? prose.Catalog that of the entries, if it is not the specification's own
---@return string
function Splicer:render(kind, entries, shown)
  local frame = (shown or self.catalog):frame(kind, entries, self.seen[kind])
  return renderer.render(self.templates, frame)
end

---Source is always shown as it was written.
local function frames_of(self, shown, entry)
  local frames = {}
  for index, name in ipairs(VIEWS[entry.category]) do
    local from = name:find "%-source$" and self.catalog or shown
    local own = from.by_key[entry.category][entry.key]
    frames[index] = from:frame(KINDS[name], { own }, self.seen[KINDS[name]])
  end
  return frames
end

---A relation brings its unnamed group along. If it has no other group, its title would only repeat
---the heading of that one, which therefore takes over its label and its links.
local function algorithm_frames(self, shown, entry)
  local frames = frames_of(self, shown, entry)
  local unnamed = entry.category == "relation" and shown.by_key.group[entry.key]
  if not unnamed then return frames end
  local title, group = frames[1], frames_of(self, shown, unnamed)
  if shown.groups[entry.name][2] then return { title, table.unpack(group) } end
  group[1].labels, group[1].definitions[1].users = title.labels, title.definitions[1].users
  return group
end

---@param shown prose.Catalog that of the specification, or of its normative reading
local function render_algorithms(self, shown, entries)
  local texts = {}
  for _, entry in ipairs(entries) do
    for _, frame in ipairs(algorithm_frames(self, shown, entry)) do
      table.insert(texts, renderer.render(self.templates, frame))
    end
  end
  return table.concat(texts, "\n\n")
end

---@param start integer the offset of the keys
local function fill(self, file, name, keys, start)
  local kind, entries = KINDS[name], {}
  local shown = NORMATIVE[name] and self.catalog:normative() or self.catalog
  for offset, key in keys:gmatch "()(%S+)" do
    local entry = shown:find(kind, key)
    if entry and not (shown.replaced or {})[entry.name] then
      table.insert(entries, entry)
    else
      local message = self.catalog:find(kind, key)
          and ("`%s` is not normative: try informative"):format(key)
        or unknown_key(self, name, key)
      warn(self, source.diagnostic(file, start + offset - 1, message))
    end
  end
  return kind.frame and self:render(kind, entries, shown) or render_algorithms(self, shown, entries)
end

local EXAMPLE = "(\n%[source, *(%w+)[^\n]*\n%-%-%-%-+[ \t\r]*\n)(.-\n)(%-%-%-%-)"

---Checks the examples of a file, and puts their results into its spliced text.
local function with_examples(self, file, text)
  return (
    text:gsub(EXAMPLE, function(opening, language, code, closing)
      if not self.examples[language] then return nil end
      local shown, problems = self.examples[language](code)
      for _, problem in ipairs(problems) do
        local start = file.text:find(code, 1, true) or 1
        local line = source.locate(file, start) + problem.line - 1
        warn(self, { file = file.name, line = line, message = problem.message })
      end
      return "\n[%unbreakable]" .. opening .. shown .. closing
    end)
  )
end

---The text of a file with its anchors filled.
---@param file p4spectec.File
---@return string
function Splicer:splice(file)
  local text, pieces, copied = file.text, {}, 0
  for first, name, start in text:gmatch "()%${([%l-]+):()" do
    if KINDS[name] then
      local keys, after = text:match(KEYS, start)
      if text:sub(after, after) == "}" then
        table.insert(pieces, text:sub(copied + 1, first - 1))
        table.insert(pieces, fill(self, file, name, keys, start))
        copied = after
      else
        local message =
          "this %s anchor is left as it is: expected keys, without `$` or commas, and `}`"
        warn(self, source.diagnostic(file, first, message:format(name)))
      end
    end
  end
  text = table.concat(pieces) .. text:sub(copied + 1)
  return self.examples and with_examples(self, file, text) or text
end

---Warns of faulty hints, and of the definitions that no anchor so far has mentioned.
function Splicer:finish()
  for _, diagnostic in ipairs(self.catalog:faulty_hints()) do
    warn(self, diagnostic)
  end
  local mentioned = {}
  for _, entries in pairs(self.seen) do
    for id in pairs(entries) do
      mentioned[id] = true
    end
  end
  for _, entry in ipairs(self.catalog.entries) do
    if not mentioned[entry.id] then
      local noun = catalog.CATEGORIES[entry.category].noun
      local message = ("no anchor mentions the %s `%s`"):format(noun, entry.key)
      local diagnostic = self.catalog:diagnostic(entry, message)
      diagnostic.text = nil
      warn(self, diagnostic)
    end
  end
end

return anchors
