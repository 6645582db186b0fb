-- A chunk is a run of preprocessed text that knows where each of its bytes came from.
--
-- The preprocessor starts a new chunk wherever an included file begins or ends, so that the text
-- of a header is a chunk of its own, the same in each program that includes it.

local source = require "p4spectec.base.source"

---A file as one inclusion reads it; `#line` starts a new origin.
---@class p4spectec.Origin
---@field scanned p4spectec.Scanned
---@field name string
---@field line_shift integer

---@class p4spectec.Chunk
---@field included boolean whether it comes from an included file
---@field header? p4spectec.Found the outermost file around it that was found in the include path
---@field length integer
---@field private texts string[] its pieces; the arrays below have an element for each
---@field private starts integer[] offsets in the chunk
---@field private origins p4spectec.Origin[]
---@field private offsets integer[] in the origin; negative if the whole piece stands for that place
local Chunk = {}
Chunk.__index = Chunk

---The file, line, column and source line of an offset in an origin's scanned text.
---@param origin p4spectec.Origin
---@param offset integer
---@return p4spectec.Diagnostic
function Chunk.place_in(origin, offset)
  local scanned = origin.scanned
  local place = source.diagnostic(scanned.file, scanned:file_offset(offset), "")
  place.file, place.line, place.message = origin.name, place.line + origin.line_shift, nil
  return place
end

---@param included boolean
---@return p4spectec.Chunk
function Chunk.new(included)
  local pieces = { texts = {}, starts = {}, origins = {}, offsets = {} }
  pieces.included, pieces.length = included, 0
  return setmetatable(pieces, Chunk)
end

---Appends text that stands in `origin` at `offset`.
---@param text string
---@param origin p4spectec.Origin
---@param offset integer
function Chunk:copy(text, origin, offset)
  local n = #self.texts + 1
  self.texts[n], self.starts[n] = text, self.length + 1
  self.origins[n], self.offsets[n] = origin, offset
  self.length = self.length + #text
end

---Appends text that a macro made of the token at `offset`.
---@param text string
---@param origin p4spectec.Origin
---@param offset integer
function Chunk:substitute(text, origin, offset)
  self:copy(text, origin, -offset)
end

---@param chunks p4spectec.Chunk[]
---@param first integer
---@return p4spectec.Chunk all the chunks from the first on, as one
function Chunk.join(chunks, first)
  local joined = Chunk.new(false)
  for i = first, #chunks do
    local chunk = chunks[i]
    for piece, text in ipairs(chunk.texts) do
      joined:copy(text, chunk.origins[piece], chunk.offsets[piece])
    end
  end
  return joined
end

---@return string
function Chunk:text()
  return table.concat(self.texts)
end

---@param offset integer in the chunk's text
---@return p4spectec.Diagnostic
function Chunk:place(offset)
  local piece = math.max(1, source.last_at_most(self.starts, offset))
  local start = self.offsets[piece]
  local within = start < 0 and -start or start + offset - self.starts[piece]
  return Chunk.place_in(self.origins[piece], within)
end

return Chunk
