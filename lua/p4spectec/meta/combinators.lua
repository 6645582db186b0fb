-- The small vocabulary in which the grammar is written.

local lpeg = require "lpeg"
local syntax_error = require "p4spectec.meta.syntax_error"
local tokens = require "p4spectec.meta.tokens"

local Cmt, Cp = lpeg.Cmt, lpeg.Cp

local combinators = {}

---The pattern, or else a syntax error that says `what` was expected.
---@param what string
function combinators.expect(pattern, what)
  return pattern + Cmt(lpeg.Cc(what), syntax_error.expected)
end

---Punctuation that must come next.
---@param spelling string
function combinators.need(spelling)
  return combinators.expect(tokens.symbol(spelling), "`" .. spelling .. "`")
end

---Elements between commas, up to and with the closer; a last comma is allowed.
---@param closer string
---@param close? userdata the closer's pattern, if it is not the plain token
function combinators.commas_until(closer, element, what, close)
  close = close or tokens.symbol(closer)
  local comma_or_closer = combinators.expect(tokens.comma + #close, "`,` or `" .. closer .. "`")
  return (element * comma_or_closer) ^ 0
    * combinators.expect(close, what .. " or `" .. closer .. "`")
end

---A node whose parts are the captures of the pattern.
---@param kind string
function combinators.node(kind, pattern)
  return Cp() * pattern / function(at, ...)
    return { kind = kind, at = at, ... }
  end
end

---A node whose text is the first capture of the pattern, and whose parts are the others.
---@param kind string
function combinators.named(kind, pattern)
  return Cp()
    * pattern
    / function(at, text, ...)
      return { kind = kind, at = at, text = text, ... }
    end
end

---A node whose text is the only capture of the pattern.
---@param kind string
function combinators.leaf(kind, pattern)
  return Cp() * pattern / function(at, text)
    return { kind = kind, at = at, text = text }
  end
end

local function keep(_, after, value)
  return after, value
end

---Builds the pattern's node as soon as it has matched. LPeg nests pending captures only about 200
---deep, so every cycle of the grammar passes through a match-time capture.
function combinators.settled(pattern)
  return Cmt(pattern, keep)
end

return combinators
