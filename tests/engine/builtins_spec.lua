local helper = require "tests.engine.helper"

local spec = helper.load [[
builtin dec $sum_nat(nat*) : nat  builtin dec $sum_int(int*) : int
builtin dec $max_nat(nat*) : nat  builtin dec $min_nat(nat*) : nat
builtin dec $max_int(int*) : int  builtin dec $min_int(int*) : int
builtin dec $text_to_int(text) : int  builtin dec $int_to_text(int) : text
builtin dec $split_text(text, text) : text*  builtin dec $strip_all_whitespace(text) : text
builtin dec $strip_prefix(text, text) : text  builtin dec $strip_suffix(text, text) : text
builtin dec $rev_<T>(T*) : T*  builtin dec $concat_<T>(T**) : T*
builtin dec $distinct_<T>(T*) : bool  builtin dec $partition_<T>(T*, nat) : (T*, T*)
builtin dec $assoc_<T, U>(T, (T, U)*) : U?  builtin dec $sort_<T>((nat, T)*) : (nat, T)*
builtin dec $transpose_<T>(T**) : T**
builtin dec $fresh_typeId : text  builtin dec $print_<T>(T) : text
builtin dec $union_set<T>(set<T>, set<T>) : set<T>  builtin dec $unions_set<T>(set<T>*) : set<T>
builtin dec $intersect_set<T>(set<T>, set<T>) : set<T>
builtin dec $diff_set<T>(set<T>, set<T>) : set<T>
builtin dec $sub_set<T>(set<T>, set<T>) : bool  builtin dec $eq_set<T>(set<T>, set<T>) : bool
builtin dec $find_map<T, U>(map<T, U>, T) : U?  builtin dec $find_maps<T, U>(map<T, U>*, T) : U?
builtin dec $add_map<T, U>(map<T, U>, T, U) : map<T, U>
builtin dec $update_map<T, U>(map<T, U>, T, U) : map<T, U>
builtin dec $adds_map<T, U>(map<T, U>, T*, U*) : map<T, U>
builtin dec $shl(int, int) : int  builtin dec $shr(int, int) : int
builtin dec $shr_arith(int, int, int) : int  builtin dec $pow2(nat) : int
builtin dec $bneg(int) : int  builtin dec $band(int, int) : int
builtin dec $bor(int, int) : int  builtin dec $bxor(int, int) : int
builtin dec $int_to_bitstr(int, int) : int  builtin dec $bitstr_to_int(int, int) : int
builtin dec $int_to_bits_unsigned(nat, int) : bool*
builtin dec $int_to_bits_signed(nat, int) : bool*
builtin dec $bits_to_int_unsigned(bool*) : int  builtin dec $bits_to_int_signed(bool*) : int
builtin dec $bitacc(int, int, int) : int  builtin dec $bitacc_replace(int, int, int, int) : int

syntax call = | CALL text `( nat* ) hint(separator ", ") | nat `@ nat hint(print %1#"@"#%0) | `GAP
syntax box = { N nat }
relation Holds: |- bool hint(input %0)
rule Holds: |- true
]]

local FACTS = [==[
$sum_nat([4611686018427387903, 1]) = 4611686018427387904
$sum_int([-4, 1]) = -3
($max_nat([3, 8, 5]), $min_nat([3, 8, 5])) = (8, 3)
($max_int([-6, -2]), $min_int([-6, -2]), $max_int([]), $min_int([])) = (-2, -6, 0, 0)
[$text_to_int("-0x1_f"), $text_to_int("0b11")] = [-31, 3]
[$text_to_int("0o10"), $text_to_int("09")] = [8, 9]
$int_to_text(7) ++ $int_to_text(-7) = "+7-7"
$split_text(",x,", ",") = ["", "x", ""]
$strip_all_whitespace(" x \ty ") = "x\ty"
$strip_suffix($strip_prefix("<<x>>", "<"), ">") = "<x>"
$rev_<text>(["p", "q"]) = ["q", "p"]
$concat_<nat>([[4], [], [5, 6]]) = [4, 5, 6]
$distinct_<nat*>([[1], [1, 1]]) /\ ~$distinct_<nat*>([[1], [2], [1]])
$partition_<nat>([4, 5], 99999999999999999999) = ([4, 5], [])
$transpose_<nat>([[1, 2, 3], [4, 5, 6]]) = [[1, 4], [2, 5], [3, 6]]
|$transpose_<nat>([])| = 0 /\ |$transpose_<nat>([[], []])| = 0
$assoc_<nat, text>(2, [(1, "x"), (2, "y"), (2, "z")]) = "y"
$sort_<text>([(2, "x"), (1, "z"), (2, "a")]) = [(1, "z"), (2, "x"), (2, "a")]
$fresh_typeId =/= $fresh_typeId
$print_<call*>([CALL "f" `([1, 2]), 3 `@ 4, `GAP]) = "call f ( 1, 2 ) 4@3 "
$print_<(text, int?)>(("\t\FF", -1)) = "(\\t\\255, -1)"
$union_set<nat>(`{[9, 1]}, `{[5, 9]}) = `{[1, 5, 9]}
$unions_set<nat>([`{2}, `{eps}, `{[1, 2]}]) = `{[1, 2]}
$intersect_set<nat>(`{[9, 1, 5]}, `{[5, 9]}) = `{[5, 9]}
$diff_set<nat>(`{[9, 1, 5]}, `{5}) = `{[1, 9]}
$sub_set<nat>(`{[5, 5]}, `{[9, 5]}) /\ ~$sub_set<nat>(`{[9, 5]}, `{5})
$eq_set<nat>(`{[5, 9, 5]}, `{[9, 5]}) /\ ~$eq_set<nat>(`{5}, `{9})
$find_map<nat, nat>(`{[1 `: 2, 1 `: 3]}, 1) = 2
$find_maps<nat, nat>([`{0 `: 1}, `{4 `: 5}, `{4 `: 6}], 4) = 5
$add_map<nat, nat>(`{9 `: 0}, 1, 1) = `{[9 `: 0, 1 `: 1]}
$update_map<nat, nat>(`{[9 `: 0, 1 `: 1]}, 9, 2) = `{[9 `: 2, 1 `: 1]}
$adds_map<nat, nat>(`{eps}, [3, 2, 3], [0, 1, 2]) = `{[3 `: 2, 2 `: 1]}
($shl(-1, 62), $shl(3, 62), $shl(3, -2)) = (-4611686018427387904, 13835058055282163712, 3)
($shr(-7, 1), $shr($pow2(100), 98), $shr(7, 64)) = (-3, 4, 0)
$shr_arith(12, 2, 8) = 15
($bneg(-8), $band(-2, $pow2(70)), $bor(5, 10), $bxor(-1, 3)) = (7, $pow2(70), 15, -4)
($int_to_bitstr(63, -1), $int_to_bitstr(64, -1)) = (9223372036854775807, 18446744073709551615)
$bitstr_to_int(64, $pow2(63)) = -9223372036854775808
($bitstr_to_int(4, 7), $bitstr_to_int(0, 7)) = (7, 0)
$int_to_bits_signed(3, -4) = $int_to_bits_unsigned(3, 12)
$bits_to_int_unsigned($int_to_bits_unsigned(200, $($pow2(199) + 5))) = $($pow2(199) + 5)
$bits_to_int_signed([true, false, true]) = -3
($bitacc(0xF0F, 9, 2), $bitacc(-1, 2, 5)) = (0xC3, 0)
$bitacc_replace($pow2(80), 80, 79, 1) = $pow2(79)
]==]

local ERRORS = {
  ['$text_to_int("1_") = 1'] = "not a number",
  ['$text_to_int("0x") = 1'] = "not a number",
  ['$split_text("a", "") = []'] = "not one byte",
  ['$strip_prefix("a", "ab") = ""'] = "lacks that prefix",
  ["$bitacc(1, 0, -1) = 0"] = "negative",
  ["$transpose_<nat>([[1], [2, 3]]) = []"] = "differ in length",
  ["$adds_map<nat, nat>(`{eps}, [1], []) = `{eps}"] = "differ in number",
  ['$print_<box>({N 1}) = ""'] = "cannot be printed",
  ["$pow2(4000000000) = 0"] = "limit of 16777216 bits",
  ["$(3 ^ 100000000) = 0"] = "limit of 16777216 bits",
  ["$(1 \\ 0) = 0"] = "division by zero",
}

describe("builtins", function()
  for fact in FACTS:gmatch "[^\n]+" do
    it(fact, function()
      assert.is_true(spec:value("bool", fact))
    end)
  end

  for expression, message in pairs(ERRORS) do
    it("make an error of " .. expression, function()
      assert.matches(message, helper.error_of(spec:eval("Holds", { expression })), 1, true)
    end)
  end

  it("fail where the manual says so", function()
    for _, call in ipairs {
      { "max_nat", {} },
      { "min_nat", {} },
      { "shl", 1, 2049 },
      { "shr", 1, "0xFFFFFFFFFFFFFFFFFF" },
      { "int_to_bitstr", 2049, 1 },
      { "int_to_bits_unsigned", 2049, 1 },
      { "bits_to_int_signed", {} },
    } do
      assert.equal("failure", select(2, spec:call(table.unpack(call))).kind)
    end
  end)

  it("refuse to run under a signature that is not theirs", function()
    local wrong = helper.load "builtin dec $shl(text, int) : int  builtin dec $rev_(nat*) : text*"
    assert.matches("not the signature", helper.error_of(wrong:call("shl", "x", 1)))
    assert.matches("not the signature", helper.error_of(wrong:call("rev_", { 1 })))
  end)
end)
