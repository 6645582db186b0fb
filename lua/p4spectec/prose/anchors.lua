-- Finds the anchors of documents and fills them. One splicer serves all the files of a run.

local catalog = require "p4spectec.prose.catalog"
local renderer = require "p4spectec.prose.renderer"
local source = require "p4spectec.base.source"

local anchors = {}

---@class prose.Splicer
---@field warnings p4spectec.Diagnostic[]
---@field private catalog prose.Catalog
---@field private templates table<string, prose.Template>
---@field private seen table<prose.AnchorKind, table<prose.Entry, true>>
local Splicer = {}
Splicer.__index = Splicer

local KEYS = "^([%w_'`*./ \t\r\n-]*)()"

---@param definitions prose.Catalog
---@param templates table<string, prose.Template>
---@return prose.Splicer
function anchors.splicer(definitions, templates)
  local self = { catalog = definitions, templates = templates, seen = {}, warnings = {} }
  for _, kind in pairs(catalog.ANCHORS) do
    self.seen[kind] = {}
  end
  return setmetatable(self, Splicer)
end

local function warn(self, diagnostic)
  diagnostic.severity, diagnostic.text =
    "warning", diagnostic.text and diagnostic.text:gsub("\r$", "")
  table.insert(self.warnings, diagnostic)
end

local function unknown_key(self, name, key)
  local wanted = catalog.CATEGORIES[catalog.ANCHORS[name].takes[1]].noun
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
---@return string
function Splicer:render(kind, entries)
  return renderer.render(self.templates, self.catalog:frame(kind, entries, self.seen[kind]))
end

---@param start integer the offset of the keys
local function fill(self, file, name, keys, start)
  local kind, entries = catalog.ANCHORS[name], {}
  for offset, key in keys:gmatch "()(%S+)" do
    local entry = self.catalog:find(kind, key)
    entries[#entries + 1] = entry
    if not entry then
      warn(self, source.diagnostic(file, start + offset - 1, unknown_key(self, name, key)))
    end
  end
  return self:render(kind, entries)
end

---The text of a file with its anchors filled.
---@param file p4spectec.File
---@return string
function Splicer:splice(file)
  local text, pieces, copied = file.text, {}, 0
  for first, name, start in text:gmatch "()%${([%l-]+):()" do
    if catalog.ANCHORS[name] then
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
  return table.concat(pieces) .. text:sub(copied + 1)
end

---Warns of the definitions that no anchor so far has mentioned.
function Splicer:finish()
  local mentioned = {}
  for _, entries in pairs(self.seen) do
    for entry in pairs(entries) do
      mentioned[entry] = true
    end
  end
  for _, entry in ipairs(self.catalog.entries) do
    if not mentioned[entry] then
      local noun = catalog.CATEGORIES[entry.category].noun
      local message = ("no anchor mentions the %s `%s`"):format(noun, entry.key)
      local diagnostic = self.catalog:diagnostic(entry, message)
      diagnostic.text = nil
      warn(self, diagnostic)
    end
  end
end

return anchors
