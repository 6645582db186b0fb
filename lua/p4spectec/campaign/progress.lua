-- A progress bar on standard error.

local uv = require "luv"

---@class p4spectec.campaign.Progress
local Progress = {}
Progress.__index = Progress

local WIDTH, ERASE_LINE = 24, "\r\27[K"
local NANOSECONDS_BETWEEN_DRAWS = 1e8

local IS_WRONG = { fail = true, error = true, fixed = true }

function Progress:draw()
  local now = uv.hrtime()
  if not self.shown or now < self.next_draw then return end
  self.next_draw = now + NANOSECONDS_BETWEEN_DRAWS
  local filled = WIDTH * self.done // math.max(self.total, 1)
  local bar = ("#"):rep(filled) .. ("."):rep(WIDTH - filled)
  local wrong = self.wrong > 0 and (", %d wrong"):format(self.wrong) or ""
  io.stderr:write(ERASE_LINE, ("[%s] %d/%d%s"):format(bar, self.done, self.total, wrong))
end

---@param total integer
---@param wanted? boolean
---@return p4spectec.campaign.Progress
function Progress.new(total, wanted)
  local self = setmetatable({ total = total, done = 0, wrong = 0, next_draw = 0 }, Progress)
  self.shown = wanted and uv.guess_handle(2) == "tty" and os.getenv "TERM" ~= "dumb"
  self:draw()
  return self
end

---@param result p4spectec.Result
function Progress:count(result)
  self.done = self.done + 1
  if IS_WRONG[result.outcome] then self.wrong = self.wrong + 1 end
  self:draw()
end

---Makes room for other output.
function Progress:erase()
  if self.shown then io.stderr:write(ERASE_LINE) end
  self.next_draw = 0
end

Progress.__close = Progress.erase

return Progress
