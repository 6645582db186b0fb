-- The preprocessor: what p4c gets from `cpp -C -undef -x assembler-with-cpp`, with positions kept.

local Cache = require "p4spectec.p4.cache"
local Chunk = require "p4spectec.p4.chunk"
local Expander = require "p4spectec.p4.preprocessor.expander"
local directives = require "p4spectec.p4.preprocessor.directives"
local failure = require "p4spectec.base.failure"
local headers = require "p4spectec.p4.preprocessor.headers"
local limits = require "p4spectec.p4.limits"
local macro = require "p4spectec.p4.preprocessor.macro"
local predefine = require "p4spectec.p4.preprocessor.predefined"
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
---@field reading p4spectec.Found[] the files being read, outermost first
---@field pushed table<string, table> what `#pragma push_macro` has saved, by name
---@field counter integer the next value of `__COUNTER__`
---@field private folders string[]
---@field private visited p4spectec.Found[] all the files read so far
---@field private once table<string, boolean> the files that are not to be read again
---@field private items_read integer of the file being read
---@field private bytes integer
local Preprocessor = {}
Preprocessor.__index = Preprocessor

-- Headers are read for each program, but scanned again only if they have changed.
local scanned_headers = Cache.new()

local function scan_header(file)
  local known = scanned_headers:get(file.name)
  if known and known.file.text == file.text then return known end
  local scanned = scanner.scan(file)
  -- Each program looks for its macros among these.
  for _, item in ipairs(scanned.items) do
    item.words = item.words and scanner.distinct(item.words)
  end
  return scanned_headers:put(file.name, scanned, #file.text)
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
  warning.message, warning.severity, warning.code = message, "warning", "preprocessor"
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
  for _, found in ipairs(self.reading) do
    self.chunks[index].header = self.chunks[index].header or found.directive and found
  end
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
      if use and directives.includes[name] then
        self:reject(("#include among the arguments of macro `%s`"):format(use.text), item.offset)
      end
      local obey = directives.others[name] or directives.skip
      obey(self, item)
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

function Preprocessor:read(scanned, found)
  local origin, open, items_read = self.origin, self.open, self.items_read
  self.origin = { scanned = scanned, name = scanned.file.name, line_shift = 0 }
  self.open, self.items_read = {}, 0
  table.insert(self.reading, found)
  table.insert(self.visited, found)
  self:start_chunk()
  self:read_items(scanned)
  table.remove(self.reading)
  self.origin, self.open, self.items_read = origin, open, items_read
  self:start_chunk()
end

function Preprocessor:current()
  return self.reading[#self.reading]
end

---@param header p4spectec.HeaderName
---@param is_next? boolean
function Preprocessor:find(header, is_next)
  return headers.find(self.folders, header, self:current(), is_next)
end

function Preprocessor:include_no_more()
  self.once[headers.identity(self:current().path)] = true
end

local function is_among(files, path)
  local identity = headers.identity(path)
  for _, file in ipairs(files) do
    if headers.identity(file.path) == identity then return true end
  end
  return false
end

function Preprocessor:check_include_limits(name, path, offset)
  if #self.visited > limits.includes then
    self:give_up(("more includes than the limit of %d"):format(limits.includes), offset)
  elseif #self.reading > limits.include_depth then
    local message = ("includes nest deeper than the limit of %d"):format(limits.include_depth)
    local cycle = (": `%s` includes itself, in a cycle"):format(name)
    self:give_up(message .. (is_among(self.reading, path) and cycle or ""), offset)
  end
end

---@param header p4spectec.HeaderName
---@param directive "include"|"include_next"|"import" the last reads a file only once
---@param offset integer
function Preprocessor:include(header, directive, offset)
  local found = self:find(header, directive == "include_next")
  if not found then
    local message = "cannot find the included file `%s`; name its folder with -I"
    self:give_up(message:format(header.name), offset)
  end
  if next(self.once) and self.once[headers.identity(found.path)] then return end
  if directive == "import" then
    self.once[headers.identity(found.path)] = true
    if is_among(self.visited, found.path) then return end
  end
  self:check_include_limits(header.name, found.path, offset)
  local file, problem = source.read(found.path)
  if not file then self:give_up(problem, offset) end
  if (found.folder or 0) > 0 then
    found.directive = (header.quoted and '#include "%s"' or "#include <%s>"):format(header.name)
    found.text = file.text
  end
  self:read(scan_header(file), found)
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

---Preprocesses a program. Raises a failure (see `failure.catch`).
---@param file p4spectec.File
---@param options p4spectec.PreprocessorOptions
---@return p4spectec.Chunk[] chunks none of them empty
---@return p4spectec.Diagnostic[] warnings
return function(file, options)
  local self = setmetatable({ chunks = {}, warnings = {}, bytes = 0, counter = 0 }, Preprocessor)
  self.reading, self.visited, self.once, self.pushed = {}, {}, {}, {}
  self.folders, self.expander = headers.folders(options.include or {}), Expander.new(self)
  self.macros = self.expander.macros
  predefine(self)
  for name, value in pairs(options.define or {}) do
    self:define(name, value)
  end
  for _, name in ipairs(options.undefine or {}) do
    self.macros[name] = nil
  end
  self:read(scanner.scan(file), { path = file.name })
  table.remove(self.chunks)
  return self.chunks, self.warnings
end
