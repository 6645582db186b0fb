-- The hover of a name in rules: its declaration, the comment above that, and its prose.

local anchors = require "p4spectec.prose.anchors"
local catalog = require "p4spectec.prose.catalog"
local failures = require "p4spectec.prose.failures"
local renderer = require "p4spectec.prose.renderer"
local source = require "p4spectec.base.source"
local symbols = require "p4spectec.lsp.symbols"

local MOST_ATOMS = 8

local function code(text)
  return "````watsup\n" .. text .. "\n````"
end

local function comment_above(definition)
  local lines = {}
  for line = source.locate(definition.file, definition.from) - 1, 1, -1 do
    local comment = source.line(definition.file, line):match "^%s*;;+ ?(.*)"
    if not comment then break end
    table.insert(lines, 1, comment)
  end
  return lines[1] and table.concat(lines, "\n")
end

---Of the hints of a relation or function, only `input` tells how to use it.
local function signature(definition)
  local text = definition.file.text:sub(definition.from, definition.after - 1)
  local hints = definition.kind ~= "syntax" and text:find "%f[%w]hint%("
  if not hints then return text end
  local input = text:match "%f[%w]hint%(input[^)]*%)"
  return text:sub(1, hints - 1):match "^.*%S" .. (input and "\n  " .. input or "")
end

-- Links and anchors lead nowhere in a hover.
local UNLINKED = { extends = "markdown", link = "{content}", label = "" }

function UNLINKED.code(node, r)
  local content = node.content.kind == "link" and node.content.content or node.content
  return r:inherited { kind = "code", content = content }
end

UNLINKED.formula = UNLINKED.code

local function prose_of(spec, key)
  if not spec then return nil end
  local definitions = catalog.of(spec)
  local entry = definitions:named(key)[1]
  local text = entry
    and failures.attempt(function()
      local kind = catalog.ANCHORS[catalog.CATEGORIES[entry.category].anchor]
      return anchors.splicer(definitions, renderer.load(UNLINKED)):render(kind, { entry })
    end)
  return text and text:match "^.*%S"
end

local function cases(declarations)
  local lines = {}
  for index, atom in ipairs(declarations) do
    if index > MOST_ATOMS then
      lines[index] = (";; and %d more"):format(#declarations - MOST_ATOMS)
      break
    end
    local line = source.line(atom.file, (source.locate(atom.file, atom.from)))
    lines[index] = (";; in %s\n%s"):format(atom.owner.name, line:match "%S.*")
  end
  return code(table.concat(lines, "\n"))
end

---@param rules lsp.Rules
---@param at lsp.Name
---@return string? markdown
return function(rules, at)
  local declarations = {}
  for _, occurrence in ipairs(symbols.occurrences(rules.files, at)) do
    declarations[#declarations + 1] = occurrence.declares and occurrence or nil
  end
  if not declarations[1] then return nil end
  local definition = declarations[1].owner
  if definition.name_at ~= declarations[1].from then return cases(declarations) end
  local parts = { code(signature(definition)) }
  parts[2] = comment_above(at.rule or definition)
  if definition.kind == "relation" or definition.kind == "dec" then
    local subject = at.rule and (at.rule.group or at.rule) or definition
    parts[#parts + 1] = prose_of(rules.last_sound, subject.title)
  end
  return table.concat(parts, "\n\n")
end
