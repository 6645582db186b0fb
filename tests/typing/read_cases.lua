-- Reads a file of standard/, whose format standard_spec.lua describes.

return function(path)
  local file <close> = assert(io.open(path))
  local found, frame, previous = {}, "", nil
  for sign, text in ("\n" .. file:read("a"):gsub("\n +", " ")):gmatch "\n(%p) ([^\n]*)" do
    if sign == "@" then
      frame = (previous == "@" and frame .. "\n" or "") .. text
    elseif sign == "!" then
      found[#found].message = text
    elseif sign ~= "#" then
      local source = frame:gsub("HERE", { HERE = text })
      found[#found + 1] = { sign = sign, text = text, source = source }
    end
    previous = sign
  end
  return found
end
