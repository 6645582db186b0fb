-- The preprocessor: what p4c gets from `cpp -x assembler-with-cpp`, with positions kept.

local Cache = require "p4spectec.p4.cache"
local Chunk = require "p4spectec.p4.chunk"
local Expander = require "p4spectec.p4.preprocessor.expander"
local directives = require "p4spectec.p4.preprocessor.directives"
local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local limits = require "p4spectec.p4.limits"
local location = require "p4spectec.base.location"
local macro = require "p4spectec.p4.preprocessor.macro"
local paths = require "p4spectec.base.paths"
local scanner = require "p4spectec.p4.preprocessor.scanner"
local source = require "p4spectec.base.source"

---@class p4spectec.PreprocessorOptions
---@field include? string[] folders to search for headers, before the bundled ones
---@field define? table<string|integer, string|integer|boolean> `NAME = value`, or "NAME=value"
---@field undefine? string[] macros to remove, after those of `define` are added

---One run over a program.
---@class p4spectec.Preprocessor
---@field macros table<string, p4spectec.Macro>
---@field expander p4spectec.Expander
---@field origin p4spectec.Origin the file being read
---@field open p4spectec.Conditional[] its open conditionals
---@field chunks p4spectec.Chunk[]
---@field warnings p4spectec.Diagnostic[]
---@field private folders string[]
---@field private reading string[] the paths of the files being read, outermost first
---@field private once table<string, boolean> the files that said `#pragma once`
---@field private items_read integer of the file being read
---@field private includes integer
---@field private bytes integer
local Preprocessor = {}
Preprocessor.__index = Preprocessor

-- Headers are read for each program, but scanned again only if they have changed.
local scanned_headers = Cache.new()

local function scan_header(file)
  local known = scanned_headers:get(file.name)
  if known and known.file.text == file.text then return known end
  return scanned_headers:put(file.name, scanner.scan(file), #file.text)
end

function Preprocessor:place(offset)
  return Chunk.place_in(self.origin, offset)
end

function Preprocessor:reject(message, offset)
  failure.reject(message, self:place(offset))
end

function Preprocessor:give_up(message, offset)
  failure.give_up(message, self:place(offset))
end

function Preprocessor:warn(message, offset)
  local warning = self:place(offset)
  warning.message, warning.severity = message, "warning"
  table.insert(self.warnings, warning)
end

function Preprocessor:is_skipping()
  local innermost = self.open[#self.open]
  return innermost ~= nil and innermost.skipping
end

function Preprocessor:start_chunk()
  local last = self.chunks[#self.chunks]
  local index = last and last.length == 0 and #self.chunks or #self.chunks + 1
  self.chunks[index] = Chunk.new(#self.reading > 1)
end

function Preprocessor:write(block)
  local chunk = self.chunks[#self.chunks]
  local before = chunk.length
  block = self.expander:expand_block(block, chunk)
  -- The last line of a header may end in a comment, which must not run on into the next file.
  if chunk.included and block.text:byte(-1) ~= 10 then
    chunk:copy("\n", self.origin, block.offset + #block.text)
  end
  self.bytes = self.bytes + chunk.length - before
  if self.bytes > limits.program_bytes then
    local message = "the program is longer than the limit of %d bytes"
    self:give_up(message:format(limits.program_bytes), block.offset)
  end
end

---Obeys the directives up to the next block that is not left out.
---@param use? p4spectec.Token the macro whose arguments are being read
---@return p4spectec.Block?
function Preprocessor:next_block(use)
  local items = self.origin.scanned.items
  while items[self.items_read + 1] do
    self.items_read = self.items_read + 1
    local item = items[self.items_read]
    local name = item.directive
    if directives.conditionals[name] then
      directives.conditionals[name](self, item)
    elseif not self:is_skipping() then
      if not name then return item end
      if use and name == "include" then
        self:reject(("#include among the arguments of macro `%s`"):format(use.text), item.offset)
      end
      if directives.others[name] then directives.others[name](self, item) end
    end
  end
end

function Preprocessor:read_items(scanned)
  if scanned.open_comment then self:reject("this comment has no `*/`", scanned.open_comment) end
  local block = self:next_block()
  while block do
    self:write(block)
    block = self:next_block()
  end
  local open = self.open[#self.open]
  if open then self:reject(("#%s without #endif"):format(open.line.directive), open.line.offset) end
end

function Preprocessor:read(scanned)
  local origin, open, items_read = self.origin, self.open, self.items_read
  self.origin = { scanned = scanned, name = scanned.file.name, line_shift = 0 }
  self.open, self.items_read = {}, 0
  table.insert(self.reading, scanned.file.name)
  self:start_chunk()
  self:read_items(scanned)
  table.remove(self.reading)
  self.origin, self.open, self.items_read = origin, open, items_read
  self:start_chunk()
end

local function existing(path)
  local mode = lfs.attributes(path, "mode")
  return mode and mode ~= "directory" and path or nil
end

function Preprocessor:find(name, quoted)
  if name:sub(1, 1) == "/" then return existing(name) end
  local beside = self.reading[#self.reading]:match "^.*/" or name == "-" and "./" or ""
  local path = quoted and existing(beside .. name)
  for _, folder in ipairs(self.folders) do
    path = path or existing(folder .. name)
  end
  return path
end

local function identity(path)
  return location.identity(path) or path
end

function Preprocessor:include_no_more()
  self.once[identity(self.reading[#self.reading])] = true
end

function Preprocessor:check_include_limits(name, path, offset)
  self.includes = self.includes + 1
  if self.includes > limits.includes then
    self:give_up(("more includes than the limit of %d"):format(limits.includes), offset)
  elseif #self.reading > limits.include_depth then
    local message = ("includes nest deeper than the limit of %d"):format(limits.include_depth)
    for _, outer in ipairs(self.reading) do
      if identity(outer) == identity(path) then
        self:give_up(("%s: `%s` includes itself, in a cycle"):format(message, name), offset)
      end
    end
    self:give_up(message, offset)
  end
end

---@param name string
---@param quoted boolean whether to look beside the including file first
---@param offset integer
function Preprocessor:include(name, quoted, offset)
  local path = self:find(name, quoted)
  if not path then
    self:give_up(
      ("cannot find the included file `%s`; name its folder with -I"):format(name),
      offset
    )
  end
  if next(self.once) and self.once[identity(path)] then return end
  self:check_include_limits(name, path, offset)
  local file, problem = source.read(path)
  if not file then self:give_up(problem, offset) end
  self:read(scan_header(file))
end

local function quoted(text)
  return '"' .. text:gsub('["\\]', "\\%0") .. '"'
end

function Preprocessor:define_builtins()
  local counter = -1
  -- stylua: ignore
  for name, compute in pairs {
    __STDC__ = function() return "1" end,
    __STDC_HOSTED__ = function() return "1" end,
    __ASSEMBLER__ = function() return "1" end,
    __LINE__ = function(use) return tostring(self:place(use.offset).line) end,
    __FILE__ = function() return quoted(self.origin.name) end,
    __BASE_FILE__ = function() return quoted(self.reading[1]) end,
    __INCLUDE_LEVEL__ = function() return tostring(#self.reading - 1) end,
    __COUNTER__ = function() counter = counter + 1 return tostring(counter) end,
    __DATE__ = function() return os.date '"%b %e %Y"' end,
    __TIME__ = function() return os.date '"%H:%M:%S"' end,
  } do
    self.macros[name] = { name = name, compute = compute }
  end
end

function Preprocessor:define(name, value)
  if math.type(name) == "integer" then
    name, value = value:match "^[^=]*", value:match "=(.*)" or true
  end
  if not value then return end
  local body = value == true and "1" or tostring(value)
  local defined, problem = macro.define(scanner.tokens(name .. " " .. body))
  if not defined then failure.give_up(("cannot define `%s`: %s"):format(name, problem)) end
  self.macros[defined.name] = defined
end

local function search_path(include)
  local folders = table.move(include, 1, #include, 1, {})
  folders[#folders + 1] = os.getenv "P4C_16_INCLUDE_PATH"
  folders[#folders + 1] = paths.archs
  for i, folder in ipairs(folders) do
    folders[i] = (folder == "" and "." or folder):gsub("/*$", "/", 1)
  end
  return folders
end

---Preprocesses a program. Raises a failure (see `failure.catch`).
---@param file p4spectec.File
---@param options p4spectec.PreprocessorOptions
---@return p4spectec.Chunk[] chunks none of them empty
---@return p4spectec.Diagnostic[] warnings
return function(file, options)
  local self = { chunks = {}, warnings = {}, reading = {}, once = {}, includes = 0, bytes = 0 }
  setmetatable(self, Preprocessor)
  self.folders, self.expander = search_path(options.include or {}), Expander.new(self)
  self.macros = self.expander.macros
  self:define_builtins()
  for name, value in pairs(options.define or {}) do
    self:define(name, value)
  end
  for _, name in ipairs(options.undefine or {}) do
    self.macros[name] = nil
  end
  self:read(scanner.scan(file))
  table.remove(self.chunks)
  return self.chunks, self.warnings
end
