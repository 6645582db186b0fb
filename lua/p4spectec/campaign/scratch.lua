-- Files for generated programs and packets. Those of tests that went wrong are kept, since the
-- commands that repeat the tests name them.

local failure = require "p4spectec.base.failure"
local files = require "p4spectec.base.files"
local uv = require "luv"

---@class p4spectec.campaign.Scratch
---@field private extension string
---@field private folder? string
---@field private kept table<string, boolean> for each file that was written
local Scratch = {}
Scratch.__index = Scratch

---@param extension string of programs
---@return p4spectec.campaign.Scratch
function Scratch.new(extension)
  return setmetatable({ extension = extension, kept = {} }, Scratch)
end

function Scratch:write(name, content)
  local problem
  if not self.folder then
    self.folder, problem = uv.fs_mkdtemp(uv.os_tmpdir() .. "/p4spectec-XXXXXX")
    if problem then failure.give_up("cannot make a folder for generated tests: " .. problem) end
  end
  local path = self.folder .. "/" .. name
  problem = select(2, files.replace(path, content))
  if problem then failure.give_up(problem) end
  self.kept[path] = false
  return path
end

---Gives each test of a job its `program` and `stf`.
---@param job p4spectec.campaign.Job
function Scratch:provide(job)
  local program = job[1].source and self:write(job[1].index .. "." .. self.extension, job[1].source)
  for _, test in ipairs(job) do
    test.program = program or test.program
    test.stf = test.commands and self:write(test.index .. ".stf", test.commands) or test.stf
  end
end

---@param test p4spectec.campaign.Planned
function Scratch:keep(test)
  if test.source then self.kept[test.program] = true end
  if test.commands then self.kept[test.stf] = true end
end

function Scratch:__close()
  for path, kept in pairs(self.kept) do
    if not kept then os.remove(path) end
  end
  if self.folder then uv.fs_rmdir(self.folder) end
end

return Scratch
