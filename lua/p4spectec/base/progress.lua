-- A progress bar on standard error, if that is a terminal.

local uv = require "luv"

---@class p4spectec.ProgressBar
local Bar = {}
Bar.__index = Bar

local WIDTH, ERASE_LINE = 24, "\r\27[K"
local NANOSECONDS_BETWEEN_DRAWS = 1e8

---@param wanted? boolean
---@param describe fun(): integer, integer, string how much is done, of how much, and a caption
---@return p4spectec.ProgressBar
function Bar.new(wanted, describe)
  local shown = wanted and uv.guess_handle(2) == "tty" and os.getenv "TERM" ~= "dumb"
  return setmetatable({ shown = shown, describe = describe, next_draw = 0 }, Bar)
end

---Draws the bar, unless that was done a moment ago.
function Bar:draw()
  local now = self.shown and uv.hrtime()
  if not now or now < self.next_draw then return end
  self.next_draw = now + NANOSECONDS_BETWEEN_DRAWS
  local done, total, caption = self.describe()
  local filled = WIDTH * math.min(done, total) // math.max(total, 1)
  local bar = ("#"):rep(filled) .. ("."):rep(WIDTH - filled)
  io.stderr:write(ERASE_LINE, ("[%s] %s"):format(bar, caption))
end

---Makes room for other output.
function Bar:erase()
  if self.shown then io.stderr:write(ERASE_LINE) end
  self.next_draw = 0
end

Bar.__close = Bar.erase

return Bar
