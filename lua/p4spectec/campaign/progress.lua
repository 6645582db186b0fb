-- The progress bar of a campaign.

local Bar = require "p4spectec.base.progress"

local progress = {}

local IS_WRONG = { fail = true, error = true, fixed = true }

---@param total integer
---@param wanted? boolean
---@return p4spectec.ProgressBar bar which also has the method `count(result)`
function progress.new(total, wanted)
  local done, wrong = 0, 0
  local bar = Bar.new(wanted, function()
    local of_wrong = wrong > 0 and (", %d wrong"):format(wrong) or ""
    return done, total, ("%d/%d%s"):format(done, total, of_wrong)
  end)
  function bar:count(result)
    done, wrong = done + 1, wrong + (IS_WRONG[result.outcome] and 1 or 0)
    self:draw()
  end
  bar:draw()
  return bar
end

return progress
