-- Finds a program's architecture, and gathers the implementations of externs.

local arch = require "p4spectec.arch"
local copy = require "p4spectec.base.copy"
local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local paths = require "p4spectec.base.paths"
local script = require "p4spectec.base.script"
local source = require "p4spectec.base.source"

local loader = {}

local function problem(format, ...)
  return nil, failure.new("error", format:format(...))
end

local function load_file(path, check)
  local result, fault = script.run(path, check)
  return result, fault and failure.new("error", fault.message, fault)
end

local function check_externs(externs)
  if type(externs) ~= "table" then
    error("expected a table of externs, not " .. type(externs), 0)
  end
  for name, implementation in pairs(externs) do
    local kind = type(implementation)
    if type(name) ~= "string" or kind ~= "function" and kind ~= "table" then
      error(("the extern `%s` must be a function or a table of methods"):format(name), 0)
    end
  end
  return externs
end

---A copy of a definition, with what it inherits.
local function with_inherited(definition)
  local name = definition.inherits
  local parent = not name:find "[./]" and loader.architecture(name)
    or error(("`inherits` needs the name of a bundled architecture, not `%s`"):format(name), 0)
  return copy(definition, {
    externs = loader.externs { parent.externs, definition.externs },
    custom_crcs = definition.custom_crcs or parent.custom_crcs,
  })
end

local function check_architecture(definition)
  if type(definition) ~= "table" then error("the file must return `arch.define { ... }`", 0) end
  check_externs(arch.define(definition).externs or {})
  return definition.inherits and with_inherited(definition) or definition
end

local function bundled_names()
  local found = {}
  for _, file in ipairs(assert(location.names_in(paths.archs))) do
    found[#found + 1] = file:match "^(.*)%.lua$"
  end
  return found
end

local bundled = {}

local function path_of(name)
  return ("%s/%s.lua"):format(paths.archs, name)
end

local function load_bundled(name)
  bundled[name] = bundled[name] or assert(load_file(path_of(name), check_architecture))
  return bundled[name]
end

---@param choice string|p4spectec.Architecture a bundled name, a Lua file or a definition
---@return p4spectec.Architecture?, p4spectec.SwitchFailure?
function loader.architecture(choice)
  if type(choice) == "table" then return check_architecture(choice) end
  if misuse.expect(choice, "string", "`arch`"):find "[./]" then
    return load_file(choice, check_architecture)
  end
  local known = bundled_names()
  for _, name in ipairs(known) do
    if name == choice then return load_bundled(name) end
  end
  local message = "there is no architecture `%s`: give %s, or a Lua file"
  return problem(message, choice, table.concat(known, ", "))
end

---The packages that an architecture implements, in an array and as a set.
---@param definition p4spectec.Architecture
---@return table
function loader.packages(definition)
  local packages = {}
  for index, name in
    ipairs(type(definition.package) == "table" and definition.package or { definition.package })
  do
    packages[index], packages[name] = name, true
  end
  return packages
end

---The bundled architecture for a package, if there is one.
---@param package string
---@return p4spectec.Architecture?
---@return string? name
function loader.architecture_for(package)
  for name, definition in pairs(bundled) do
    if loader.packages(definition)[package] then return definition, name end
  end
  for _, name in ipairs(bundled_names()) do
    -- Reading a file takes far less time than running it.
    local may_fit = assert(source.read(path_of(name))).text:find(package, 1, true)
    if may_fit and loader.packages(load_bundled(name))[package] then return bundled[name], name end
  end
end

---The Lua file beside the included header that declares a package: `vss.lua` for `vss.p4`.
---@param program p4spectec.Program
---@param package string
---@return string? path
function loader.beside_header(program, package)
  local place = program:place(program:_instantiate():package_position(package))
  if not place or place.file == program.path then return nil end
  local path = place.file:gsub("%.[^./]*$", "") .. ".lua"
  return lfs.attributes(path, "mode") == "file" and path or nil
end

---Adds externs to others. An extern type keeps the methods that the newcomer leaves out.
local function merge(into, externs)
  for name, implementation in pairs(externs) do
    if type(implementation) == "table" and type(into[name]) == "table" then
      implementation = merge(merge({}, into[name]), implementation)
    end
    into[name] = implementation
  end
  return into
end

---@param sources (string|p4spectec.Externs)[] Lua files or tables; later ones win
---@return p4spectec.Externs?, p4spectec.SwitchFailure?
function loader.externs(sources)
  local all = {}
  for _, externs in ipairs(sources) do
    if type(externs) == "string" then
      local unloadable
      externs, unloadable = load_file(externs, check_externs)
      if not externs then return nil, unloadable end
    end
    merge(all, check_externs(externs))
  end
  return all
end

return loader
