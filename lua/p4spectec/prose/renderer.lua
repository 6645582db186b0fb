-- Renderers: tables of templates that inherit from one another, and how PL is put through them.

local faults = require "p4spectec.base.faults"
local interruption = require "p4spectec.base.interruption"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local script = require "p4spectec.base.script"
local source = require "p4spectec.base.source"

local renderer = {}

local BUNDLED = { "asciidoc", "document", "latex", "markdown", "plain" }

-- Only a template that renders its own node again gets this deep.
local MAX_DEPTH = 30000

---A renderer as it is written: a template for each kind of node, and perhaps `extends`.
---@alias prose.Renderer table<string, string|fun(node: prose.Node, r: prose.Rendering): string>

---@class prose.Template
---@field kind string
---@field run fun(node: prose.Node, r: prose.Rendering): string
---@field inherited? prose.Template
---@field is_bundled boolean
---@field file? string
---@field line? integer

---What templates get as their second argument.
---@class prose.Rendering
---@field templates table<string, prose.Template>
---@field package nodes prose.Node[] those that are being rendered, outermost first
---@field package running prose.Template[] the template of each
---@field package open table<string, integer> how many of them there are of each kind
---@overload fun(item: prose.Node|string|number): string
local Rendering = {}
Rendering.__index = Rendering

-- Mistakes

---@param place { file?: string, line?: integer }
local function refuse(place, message)
  local file = place.line and place.file and source.read(place.file)
  local text = file and source.line(file, place.line)
  local column = text and text:find "%S"
  local diagnostic =
    { file = place.file, line = place.line, column = column, text = text, message = message }
  return faults.from_diagnostic(diagnostic)
end

local function file_of(info)
  return info.source:match "^@(.*)" or info.short_src
end

---The line that is running in a user's file, from inside a message handler.
local function running_place(file)
  for level = 2, 200 do
    local info = debug.getinfo(level, "Slf")
    if not info or info.func == xpcall then return nil end
    if info.currentline > 0 and file_of(info) == file then
      return { file = file, line = info.currentline }
    end
  end
end

local function last_where(list, test)
  for index = #list, 1, -1 do
    if test(list[index]) then return index end
  end
end

local function describe_node(self, index)
  local words = ("in the template `%s`"):format(self.nodes[index].kind)
  local definition, place
  for _, node in ipairs(self.nodes) do
    definition, place = node.kind == "definition" and node or definition, node.place or place
  end
  if not definition then return words end
  return ("%s, rendering %s at %s:%d"):format(words, definition.key, place.file, place.line)
end

---Blames the innermost template that a user wrote.
local function explain(self, problem)
  local index = last_where(self.running, function(template)
    return not template.is_bundled
  end)
  if not index or interruption.is(problem) then return problem end
  local template = self.running[index]
  local place = not self.returned and running_place(template.file) or template
  return refuse(place, ("%s (%s)"):format(misuse.words(problem), describe_node(self, index)))
end

-- Rendering

local function run(self, template, node)
  local depth = #self.nodes + 1
  if depth > MAX_DEPTH then error("the template renders itself without end", 0) end
  self.nodes[depth], self.running[depth] = node, template
  local text = template.run(node, self)
  if type(text) ~= "string" then
    self.returned = true
    error(("a template returns a string, not %s"):format(type(text)), 0)
  end
  self.nodes[depth], self.running[depth] = nil, nil
  return text
end

---Renders a node. A string or a number is text, which the format escapes.
---@param item prose.Node|string|number
---@return string
function Rendering:__call(item)
  if type(item) == "string" or type(item) == "number" then
    item = { kind = "text", text = tostring(item) }
  end
  local kind = type(item) == "table" and item.kind
  if not kind then
    error(("cannot render %s"):format(type(item) == "table" and "an array; use r:join" or item), 0)
  end
  local template = self.templates[kind] or error(("there is no template `%s`"):format(kind), 0)
  local outer = self.open[kind]
  self.open[kind] = (outer or 0) + 1
  local text = run(self, template, item)
  self.open[kind] = outer
  return text
end

---Renders each item, with a separator between them that is not escaped.
---@param items (prose.Node|string)[]
---@param separator? string
---@return string
function Rendering:join(items, separator)
  local texts = {}
  for index, item in ipairs(items) do
    texts[index] = self(item)
  end
  return table.concat(texts, separator)
end

---How many nodes of a kind are being rendered, the current one included; nil if none is.
---@param kind string
---@return integer?
function Rendering:inside(kind)
  return self.open[kind]
end

---Renders a node with the template that the running one overrides.
---@param node prose.Node
---@return string
function Rendering:inherited(node)
  local template = self.running[#self.running]
  return run(self, template.inherited or error("this template overrides none", 0), node)
end

---Renders a tree. A mistake in a template raises a failure.
---@param templates table<string, prose.Template>
---@param node prose.Node
---@return string
function renderer.render(templates, node)
  local self =
    setmetatable({ templates = templates, nodes = {}, running = {}, open = {} }, Rendering)
  local finished, result = xpcall(self, function(problem)
    return explain(self, problem)
  end, node)
  return finished and result or error(result, 0)
end

-- Loading

---A template that is a string: `{field}` renders that field, and `{{` is a brace.
local function compile(text)
  local pieces, literal, position = {}, "", 1
  while position <= #text do
    local field, after = text:match("^{([%a_][%w_]*)}()", position)
    if field then
      table.move({ literal, field }, 1, 2, #pieces + 1, pieces)
      literal, position = "", after
    else
      literal = literal .. text:sub(position, position)
      position = position + (text:sub(position, position + 1) == "{{" and 2 or 1)
    end
  end
  return function(node, r)
    local result = ""
    for index = 1, #pieces, 2 do
      local field = pieces[index + 1]
      local value = node[field] or error(("this node has no field `%s`"):format(field), 0)
      local is_array = type(value) == "table" and not value.kind
      result = result .. pieces[index] .. (is_array and r:join(value, ", ") or r(value))
    end
    return result .. literal
  end
end

---Where a key of a renderer is set. A string knows no line, so its file is searched.
local function place_of(key, value, path)
  local info = type(value) == "function" and debug.getinfo(value, "S")
  if info and info.linedefined > 0 then return { file = file_of(info), line = info.linedefined } end
  local file = path and source.read(path)
  local pattern = "%f[%w_]" .. tostring(key):gsub("%p", "%%%0") .. "[\"'%]%s]*="
  local offset = file and file.text:find(pattern)
  return { file = path, line = offset and source.locate(file, offset) or nil }
end

local function new_template(kind, value, inherited, origin)
  local template = origin.is_bundled and { is_bundled = true } or place_of(kind, value, origin.path)
  if not inherited and not origin.is_bundled then
    error(refuse(template, ("there is no template `%s` to override"):format(kind)), 0)
  elseif type(value) ~= "string" and type(value) ~= "function" then
    local message = "the template `%s` is a string or a function, not a %s"
    error(refuse(template, message:format(kind, type(value))), 0)
  end
  template.kind, template.inherited = kind, inherited
  template.run = type(value) == "string" and compile(value) or value
  return template
end

local function check_templates(result)
  return type(result) == "table" and result or error("a renderer returns a table of templates", 0)
end

local function run_file(path)
  local templates, problem = script.run(path, check_templates)
  if templates then return templates end
  if not problem.file then
    local bundled = table.concat(BUNDLED, ", ")
    problem.message = ("%s; the bundled renderers are %s"):format(problem.message, bundled)
  end
  error(faults.from_diagnostic(problem), 0)
end

---A file that a renderer extends is looked for beside it.
local function beside(path, name)
  if not path or name:sub(1, 1) == "/" then return name end
  return location.folder_prefix(path) .. name
end

local function open(given, from)
  if type(given) == "table" then return given, { path = from } end
  if type(given) ~= "string" then
    error(refuse({ file = from }, "a renderer is a table, the name of a bundled one or a file"), 0)
  end
  for _, name in ipairs(BUNDLED) do
    if name == given then
      return require("p4spectec.prose.renderers." .. name), { is_bundled = true }
    end
  end
  return run_file(beside(from, given)), { path = beside(from, given) }
end

local write_asciidoc = setmetatable({}, { __mode = "k" })

---@param asciidoc string the bundled renderer that a user's gets when it asks for `asciidoc`
local function resolve(given, from, depth, asciidoc)
  if depth > 100 then error(refuse({ file = from }, "this renderer extends itself"), 0) end
  local own, origin = open(given, from)
  local parent = own.extends or "asciidoc"
  parent = parent == "asciidoc" and not origin.is_bundled and asciidoc or parent
  local templates = given == "plain" and {} or resolve(parent, origin.path, depth + 1, asciidoc)
  if given == "asciidoc" then write_asciidoc[templates] = true end
  for kind, value in pairs(own) do
    if kind ~= "extends" then
      templates[kind] = new_template(kind, value, templates[kind], origin)
    end
  end
  return templates
end

---All templates of a renderer, with those that it inherits. A mistake raises a failure.
---@param given? table|string templates, the name of a bundled renderer, or a file
---@return table<string, prose.Template>
function renderer.load(given)
  return write_asciidoc[given] and given or resolve(given or "asciidoc", nil, 0, "asciidoc")
end

---The templates for `doc`, which `renderer.load` takes as they are. A skeleton links to the labels
---of `document`, so a user's renderer extends that in place of `asciidoc`.
---@param given? table|string
---@return table<string, prose.Template>
function renderer.for_document(given)
  local templates = resolve(given or "document", nil, 0, "document")
  if write_asciidoc[templates] then return templates end
  local message = "doc needs a renderer that writes AsciiDoc: `document`, or one that extends it; "
    .. "for other formats use `prose` or `splice`"
  error(refuse({}, message), 0)
end

return renderer
