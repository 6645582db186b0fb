-- Prose from the rules of a specification. docs/prose.md is the manual.
--
-- The engine's IL becomes PL in pl/, and a renderer's templates make text of that.

local anchors = require "p4spectec.prose.anchors"
local catalog = require "p4spectec.prose.catalog"
local faults = require "p4spectec.base.faults"
local failures = require "p4spectec.prose.failures"
local files = require "p4spectec.prose.files"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local renderer = require "p4spectec.prose.renderer"
local source = require "p4spectec.base.source"

local attempt, refuse = failures.attempt, failures.refuse

local prose = {}

---@class prose.Options
---@field renderer? table|string templates, the name of a bundled renderer, or a Lua file
---@field names? string[] for `render`: the definitions to print; by default all
---@field warn? fun(warning: p4spectec.Diagnostic) for `render`: is told of each faulty hint
---@field strict? boolean for `splice`: fail if there is a warning
---@field package _examples? table<string, prose.ExampleChecker> for `splice`, from `doc`

local DOCUMENTS =
  { adoc = true, asciidoc = true, asc = true, md = true, markdown = true, tex = true, txt = true }

---The PL of one definition, as an anchor of that kind would show it.
---@param spec p4spectec.Spec
---@param kind string such as "func-prose"
---@param key string
---@return prose.Node? definition
---@return p4spectec.Failure? failure
function prose.tree(spec, kind, key)
  local definitions = catalog.of(spec)
  local anchor = catalog.ANCHORS[kind] or error(("there is no anchor '%s'"):format(kind), 2)
  misuse.expect(key, "string", "a key")
  return attempt(function()
    local entry = definitions:find(anchor, key) or refuse("%s has no key `%s`", kind, key)
    return definitions:build(anchor, entry)
  end)
end

local function refuse_unknown(definitions, name)
  local keys = {}
  for index, entry in ipairs(definitions.entries) do
    keys[index] = entry.key
  end
  local near = require("p4spectec.base.spelling").nearest(name, keys)
  refuse(
    "the specification defines no `%s`%s",
    name,
    near and "; did you mean `" .. near .. "`?" or ""
  )
end

local function entries_named(definitions, names)
  local entries = {}
  for _, name in ipairs(names) do
    local found = definitions:named(name)
    if not found[1] then refuse_unknown(definitions, name) end
    table.move(found, 1, #found, #entries + 1, entries)
  end
  return entries
end

---The prose of a whole specification, or of some definitions.
---@param spec p4spectec.Spec
---@param options? prose.Options
---@return string? text
---@return p4spectec.Failure? failure
function prose.render(spec, options)
  options = misuse.options(options, { renderer = true, names = "strings", warn = "function" })
  local definitions = catalog.of(spec)
  return attempt(function()
    local splicer, texts = anchors.splicer(definitions, renderer.load(options.renderer)), {}
    local entries = options.names and entries_named(definitions, options.names)
    for index, entry in ipairs(entries or definitions.entries) do
      local kind = catalog.ANCHORS[catalog.CATEGORIES[entry.category].anchor]
      texts[index] = splicer:render(kind, { entry }):match "^(.*[^\n])" or ""
    end
    for _, warning in ipairs(definitions:faulty_hints()) do
      if options.warn then options.warn(warning) end
    end
    return table.concat(texts, "\n\n") .. (texts[1] and "\n" or "")
  end)
end

---Only a document in UTF-16 or UTF-32 does not keep its bytes: it becomes UTF-8.
local function splice_file(splicer, path, is_document)
  local bytes = files.read(path, is_document)
  if not is_document then return bytes end
  local wide, problem
  if bytes:find("\0", 1, true) then
    wide, problem = source.decode(path, bytes)
  end
  -- Without the mark of UTF-16, a stray NUL is copied like any other byte.
  if problem and bytes:find "^[\xFE\xFF][\xFE\xFF]" then refuse("%s", problem) end
  local mark = bytes:match "^\xEF\xBB\xBF" or ""
  return mark .. splicer:splice(wide or { name = path, text = bytes:sub(#mark + 1) })
end

---@return prose.Output[]
local function outputs_of(splicer, input, output)
  if output == "" then refuse "the name of the output is empty" end
  if location.identity(input) and location.identity(input) == location.identity(output) then
    refuse("the output %s is the input, whose anchors would be lost", output)
  end
  if not location.is_folder(input) then
    return { { path = output, text = splice_file(splicer, input, true) } }
  end
  local outputs, from, to = {}, input:gsub("/*$", "/", 1), output:gsub("/*$", "/", 1)
  for index, name in ipairs(files.list(input, output)) do
    local is_document = DOCUMENTS[name:lower():match "%.(%a+)$"]
    outputs[index] = { path = to .. name, text = splice_file(splicer, from .. name, is_document) }
  end
  return outputs[1] and outputs or refuse("%s holds no file", input)
end

local function strictness_failure(warnings)
  for _, warning in ipairs(warnings) do
    warning.severity = "error"
  end
  local message = "%d %s in anchors; nothing was written"
  local problem = faults.from_diagnostic {
    message = message:format(#warnings, #warnings == 1 and "problem" or "problems"),
    diagnostics = warnings,
  }
  problem.kind = "failure"
  return problem
end

---Fills the anchors of a document, or of a folder of them. After a failure nothing has changed.
---@param spec p4spectec.Spec
---@param input string
---@param output string
---@param options? prose.Options
---@return p4spectec.Diagnostic[]? warnings
---@return p4spectec.Failure? failure with `strict`, its field `diagnostics` has the warnings
function prose.splice(spec, input, output, options)
  options = misuse.options(options, { renderer = true, strict = "boolean", _examples = true })
  misuse.expect(input, "string", "the input")
  misuse.expect(output, "string", "the output")
  local definitions = catalog.of(spec)
  return attempt(function()
    local splicer = anchors.splicer(definitions, renderer.load(options.renderer))
    splicer.examples = options._examples
    local outputs = outputs_of(splicer, input, output)
    splicer:finish()
    if options.strict and splicer.warnings[1] then
      error(strictness_failure(splicer.warnings), 0)
    end
    files.write_all(outputs)
    return splicer.warnings
  end)
end

return prose
