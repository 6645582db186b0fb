-- From a P4 file to its parsed declarations.
--
-- A program is a list of units, one for each chunk of the preprocessor. The unit of a header is
-- parsed once, and shared by all programs in which it has the same text and sees the same types.
-- So that positions can be shared too, each unit has its own range of one space of integers.

local Cache = require "p4spectec.p4.cache"
local Chunk = require "p4spectec.p4.chunk"
local failure = require "p4spectec.base.failure"
local hash = require("p4spectec.core").hash
local parser = require "p4spectec.p4.parser"
local preprocess = require "p4spectec.p4.preprocessor"
local reader = require "p4spectec.language.reader"
local scanner = require "p4spectec.p4.preprocessor.scanner"

---@class p4spectec.Unit
---@field declarations p4spectec.Node[]
---@field types string[] the types that it declares
---@field base integer the position of a node is `base + node.at`
---@field shared? boolean whether other programs may use it

---@class p4spectec.Parsed
---@field units p4spectec.Unit[]
---@field warnings p4spectec.Diagnostic[]
---@field chunks p4spectec.Chunk[] the text of each unit
local Parsed = {}
Parsed.__index = Parsed

---@param position integer?
---@return p4spectec.Chunk? chunk nil if the position is not one of this program
---@return integer? offset in it
function Parsed:chunk_at(position)
  for i, unit in ipairs(position and self.units or {}) do
    local offset = position - unit.base
    if offset >= 1 and offset <= self.chunks[i].length then return self.chunks[i], offset end
  end
end

---@param position integer?
---@return p4spectec.Diagnostic? place nil if the position is not one of this program
function Parsed:place(position)
  local chunk, offset = self:chunk_at(position)
  return chunk and chunk:place(offset)
end

-- The engine's positions have 32 bits; half of them leave room for any one program.
local LAST_FIRST_POSITION = 1 << 31

local headers, next_base = Cache.new(), 0

---@return p4spectec.Unit? unit
---@return integer? stuck
local function parse_unit(text, types, is_last)
  local declarations, declared, stuck = parser.parse(text, types)
  if not stuck then
    next_base = next_base + #text
    return { declarations = declarations, types = declared, base = next_base - #text }
  end
  for _, name in ipairs(is_last and {} or declared) do
    types[name] = nil
  end
  return nil, stuck
end

local function types_among(words, types)
  local found = {}
  for i = 1, #words do
    if types[words[i]] then found[#found + 1] = words[i] end
  end
  return table.concat(found, " ")
end

local function parse_header(text, types, is_last)
  -- Lua takes far longer to hash a long key.
  local key = hash(text)
  local header = headers:get(key) or { words = scanner.distinct_words(text), units = {} }
  local context = types_among(header.words, types)
  local known = header.units[context]
  if known then
    for _, name in ipairs(known.types) do
      types[name] = true
    end
    return known
  end
  local unit, stuck = parse_unit(text, types, is_last)
  if not unit then return nil, stuck end
  header.units[context], unit.shared = unit, true
  headers:put(key, header, #text)
  return unit
end

local function refuse(chunk, stuck, types)
  local problem = parser.diagnose(chunk:text(), stuck, types)
  local raise = problem.is_limit and failure.give_up or failure.reject
  raise(problem.message, chunk:place(problem.offset))
end

---Gives the unit of each chunk of one program in turn, or nil if it does not parse. For the last
---chunk it raises a failure instead.
---@alias p4spectec.Reader fun(chunk: p4spectec.Chunk, is_last: boolean): p4spectec.Unit?

---@return p4spectec.Reader
local function tree_reader()
  if next_base > LAST_FIRST_POSITION then
    headers, next_base = Cache.new(), 0
  end
  local types = {}
  return function(chunk, is_last)
    local parse = chunk.included and parse_header or parse_unit
    local unit, stuck = parse(chunk:text(), types, is_last)
    if is_last and not unit then refuse(chunk, stuck, types) end
    return unit
  end
end

local function parse_chunks(chunks, read)
  local units = {}
  while #units < #chunks do
    local index = #units + 1
    local unit = read(chunks[index], index == #chunks)
    if unit then
      units[index] = unit
    else
      -- A declaration may go on in the next file.
      local rest = Chunk.join(chunks, index)
      chunks = table.move(chunks, 1, index - 1, 1, {})
      chunks[index] = rest
    end
  end
  return units, chunks
end

local frontend = {}

---Reads, preprocesses and parses a program. Raises a failure (see `failure.catch`).
---@param path string|p4spectec.File
---@param options p4spectec.PreprocessorOptions
---@param read? p4spectec.Reader by default that of our own parser, whose units hold trees
---@return p4spectec.Parsed
function frontend.parse(path, options, read)
  local chunks, warnings = preprocess(reader.file(path), options)
  chunks[1] = chunks[1] or Chunk.new(false)
  local parsed = setmetatable({ warnings = warnings }, Parsed)
  parsed.units, parsed.chunks = parse_chunks(chunks, read or tree_reader())
  return parsed
end

return frontend
