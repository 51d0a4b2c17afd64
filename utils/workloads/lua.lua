-- Calls, tables, strings and arithmetic.
local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
local function tree(depth) return depth == 0 and {} or {tree(depth - 1), tree(depth - 1)} end
local function count(node) return node[1] and 1 + count(node[1]) + count(node[2]) or 1 end

local numbers, words, sum = {}, {}, 0.0
for i = 1, 200000 do numbers[i] = i * 7919 % 10007 end
table.sort(numbers)
for i = 1, 100000 do words[#words + 1] = ("%d:%s"):format(i, numbers[i]) end
for i = 1, 5000000 do sum = sum + i % 7 * 0.5 end
print(fib(31), count(tree(17)), #table.concat(words):gsub("1", "one"), sum)
