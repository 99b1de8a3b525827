-- | Each step of a network makes a vector from one or two earlier ones; the first is the input.
data NetworkStep a = NetworkStep String Int Int [[a]]

-- | Weights are text, since GHC is slow to compile long lists.
weightsOf :: Fractional a => String -> [[a]]
weightsOf = map (map (\w -> fromRational (toRational (read w :: Double))) . words) . lines

runNetwork :: (Ord a, Num a) => (String -> [a] -> [a]) -> [NetworkStep a] -> [a] -> [a]
runNetwork curve steps inputs = last (foldl' (\vectors step -> vectors ++ [apply vectors step]) [inputs] steps)
  where
    apply vectors (NetworkStep kind first second rows) = case kind of
      "Dense" -> [foldl' (+) 0 (zipWith (*) row (xs ++ [1])) | row <- rows]
      "Blend" -> [a * x + b * y + c | ([a, b, c], x, y) <- zip3 rows xs (vectors !! second)]
      "Rectify" -> [if x < 0 then slope * x else x | [slope] <- rows, x <- xs]
      _ -> curve kind xs
      where
        xs = vectors !! first

exactNetwork :: [NetworkStep Rational] -> [Rational] -> [Rational]
exactNetwork = runNetwork (\kind _ -> error (kind ++ " has no exact value"))

floatNetwork :: [NetworkStep Float] -> [Rational] -> [Rational]
floatNetwork steps = map finite . runNetwork curve steps . map fromRational
  where
    finite y = if isNaN y then 0 else toRational (max (-3.4028235e38) (min 3.4028235e38 y))
    curve "Sigmoid" xs = [1 / (1 + exp (negate x)) | x <- xs]
    curve "Tanh" xs = map tanh xs
    curve _ xs = let powers = [exp (x - maximum xs) | x <- xs] in map (/ sum powers) powers

firstLargest :: [a] -> [Rational] -> a
firstLargest classes outputs = classes !! length (takeWhile (< maximum outputs) outputs)
