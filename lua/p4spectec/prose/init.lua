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
---@field in_place? boolean for `splice`: write over the inputs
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

---@param outputs prose.Output[]
---@param output? string nil to splice in place
local function add_outputs(outputs, splicer, input, output)
  if not location.is_folder(input) then
    return table.insert(
      outputs,
      { path = output or input, text = splice_file(splicer, input, true) }
    )
  end
  local from, to = input:gsub("/*$", "/", 1), (output or input):gsub("/*$", "/", 1)
  local names = files.list(input, output or "")
  if not names[1] then refuse("%s holds no file", input) end
  for _, name in ipairs(names) do
    local is_document = DOCUMENTS[name:lower():match "%.(%a+)$"]
    if output or is_document then
      local text = splice_file(splicer, from .. name, is_document)
      table.insert(outputs, { path = to .. name, text = text })
    end
  end
end

---Refuses outputs that would overwrite an input, or each other.
local function check_outputs(inputs, outputs)
  local read, written = {}, {}
  for _, input in ipairs(inputs) do
    read[location.identity(input) or ""] = true
  end
  for _, output in ipairs(outputs) do
    if output == "" then refuse "the name of the output is empty" end
    if read[location.identity(output)] then
      refuse("the output %s is the input, whose anchors would be lost", output)
    end
    local name = location.identity(output) or output
    if written[name] then refuse("the output %s is given twice", output) end
    written[name] = true
  end
end

local function as_list(paths, what)
  return type(misuse.expect(paths, "paths", what)) == "table" and paths or { paths }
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

---Fills the anchors of documents, or of folders of them. After a failure nothing has changed.
---@param spec p4spectec.Spec
---@param input string|string[]
---@param output string|string[]|nil one for each input, or none with `in_place`
---@param options? prose.Options
---@return p4spectec.Diagnostic[]? warnings
---@return p4spectec.Failure? failure with `strict`, its field `diagnostics` has the warnings
function prose.splice(spec, input, output, options)
  local wanted = { renderer = true, strict = "boolean", in_place = "boolean", _examples = true }
  options = misuse.options(options, wanted)
  local inputs = as_list(input, "the input")
  local targets = options.in_place and not output and {} or as_list(output, "the output")
  if #targets ~= (options.in_place and 0 or #inputs) then
    misuse.raise "give one output for each input, or else `in_place`"
  end
  local definitions = catalog.of(spec)
  return attempt(function()
    local splicer = anchors.splicer(definitions, renderer.load(options.renderer))
    splicer.examples = options._examples
    check_outputs(inputs, targets)
    local outputs = {}
    for index, path in ipairs(inputs) do
      if path == "-" and options.in_place then refuse "standard input needs an output" end
      add_outputs(outputs, splicer, path, targets[index])
    end
    splicer:finish()
    if options.strict and splicer.warnings[1] then
      error(strictness_failure(splicer.warnings), 0)
    end
    files.write_all(outputs)
    return splicer.warnings
  end)
end

return prose
