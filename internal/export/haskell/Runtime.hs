{-# LANGUAGE FlexibleInstances #-}

module Main (main) where

import Control.Exception (Exception, SomeException, evaluate, handle, throw, throwIO, try)
import Control.Monad (foldM, forM_, replicateM, replicateM_, unless, when)
import Data.Bits (shiftR, xor)
import Data.Char (chr, isAlphaNum, isSpace)
import Data.IORef (IORef, atomicModifyIORef', modifyIORef, newIORef, readIORef, writeIORef)
import Data.List (find, foldl', intercalate, sort)
import Data.Maybe (fromMaybe, isJust, mapMaybe)
import Data.Ratio (denominator, numerator, (%))
import Data.Word (Word64)
import GHC.Arr (Array, elems, listArray, (!), (//))
import Numeric (readHex)
import System.Environment (getArgs)
import System.Exit (ExitCode (..), exitWith)
import System.IO (IOMode (..), hGetContents, hPutStrLn, hSetEncoding, openFile, stderr, stdout, utf8)
import Text.Read (readMaybe)

-- MODEL

-- What follows is the same for every model.

-- * Expressions

data Stop = Fault String | Departure String deriving (Show)

instance Exception Stop

nonzero :: (Eq a, Num a) => a -> a
nonzero n = if n == 0 then throw (Fault "division by zero") else n

-- | The language's division truncates toward zero, as quot and rem do and div and mod do not.
idiv, imod :: Integer -> Integer -> Integer
idiv a b = a `quot` nonzero b
imod a b = a `rem` nonzero b

rdiv :: Rational -> Rational -> Rational
rdiv a b = a / nonzero b

count :: [Bool] -> Integer
count = toInteger . length . filter id

within :: Integer -> Integer -> Integer
within size i = if 0 <= i && i < size then i else throw (Fault ("index " ++ show i ++ " is outside its array"))

type Cells = Array Integer

cells :: [a] -> Cells a
cells values = listArray (0, toInteger (length values) - 1) values

-- * Values, as they are printed and as a report has them

data Json = JsonWord String | JsonText String | JsonList [Json] | JsonObject [(String, Json)] deriving (Eq)

class Value a where
  display :: a -> String
  json :: a -> Json

instance Value Bool where
  display = show
  json b = JsonWord (if b then "true" else "false")

instance Value Integer where
  display = show
  json = JsonWord . show

instance Value Rational where
  display r = show (numerator r) ++ if denominator r == 1 then "" else "/" ++ show (denominator r)
  json r = JsonText (show (numerator r) ++ "/" ++ show (denominator r))

instance Value Member where
  display = memberName
  json = JsonText . memberName

data Variable = Variable {variableName, shown :: String, saved :: Json, inDomain :: Bool}

scalar :: Value a => String -> (a -> Bool) -> a -> Variable
scalar name domain v = Variable name (display v) (json v) (domain v)

vector :: Value a => String -> (a -> Bool) -> Cells a -> Variable
vector name domain vs =
  Variable name ("[" ++ intercalate "," (map display (elems vs)) ++ "]") (JsonList (map json (elems vs))) (all domain (elems vs))

inRange :: Ord a => a -> a -> a -> Bool
inRange low high n = low <= n && n <= high

-- * Statements

data World = World {stateOf :: IORef State, chooser :: IORef Chooser, delayed :: IORef [IO ()], tickOf :: IORef Integer}

-- | Computes something from the current state.
look :: World -> (State -> IO a) -> IO a
look w formula = readIORef (stateOf w) >>= formula >>= evaluate

assign :: World -> (State -> a -> State) -> (State -> IO a) -> IO ()
assign w store formula = do
  v <- look w formula
  s <- readIORef (stateOf w)
  writeIORef (stateOf w) $! define (store s v)

entry :: IO Integer -> IO a -> IO (Integer, a)
entry index value = (,) <$> (index >>= evaluate) <*> (value >>= evaluate)

-- | Where two entries hit one cell, the first wins.
updated :: Cells a -> [IO (Integer, a)] -> IO (Cells a)
updated old entries = (old //) . reverse <$> sequence entries

filled :: [(Int, IO a)] -> IO (Cells a)
filled runs = cells . concat <$> mapM (\(n, value) -> replicateM n (value >>= evaluate)) runs

-- | Runs a write to the environment after the tree.
later :: World -> IO () -> IO ()
later w statement = modifyIORef (delayed w) (statement :)

-- * Choices

data Chooser = Seed !Word64 | Answers [Json]

-- | Draws with SplitMix64, as sbtbmc simulate does, or takes a saved answer.
choose :: World -> Integer -> (Integer -> a) -> (Json -> Maybe a) -> IO a
choose w size nth decode = readIORef (chooser w) >>= from
  where
    from (Answers (answer : rest)) | Just v <- decode answer = v <$ writeIORef (chooser w) (Answers rest)
    from (Answers _) = throwIO (Departure "it makes a choice that the report does not have")
    from (Seed seed) = do
      let wordCount = 1 + length (takeWhile (> 0) (size : iterate (`shiftR` 64) (size `shiftR` 63)))
          seeds = take wordCount (drop 1 (iterate (+ 0x9E3779B97F4A7C15) seed))
          stir bits z = z `xor` shiftR z bits
          output = stir 31 . (* 0x94D049BB133111EB) . stir 27 . (* 0xBF58476D1CE4E5B9) . stir 30
      writeIORef (chooser w) (Seed (last seeds))
      pure (nth (foldl' (\draw z -> draw * 2 ^ (64 :: Int) + toInteger (output z)) 0 seeds `mod` size))

jsonInteger :: Json -> Maybe Integer
jsonInteger (JsonWord word) = readMaybe word
jsonInteger _ = Nothing

between :: World -> Integer -> Integer -> IO Integer
between w low high
  | low > high = throwIO (Fault "a choice from an empty range")
  | otherwise = choose w (high - low + 1) (low +) (\answer -> jsonInteger answer >>= \n -> find (inRange low high) [n])

among :: Value a => World -> [a] -> IO a
among w members = choose w (toInteger (length members)) ((members !!) . fromInteger) (\answer -> find ((== answer) . json) members)

anyInteger :: World -> IO Integer
anyInteger w = choose w 201 (subtract 100) jsonInteger

anyReal :: World -> IO Rational
anyReal w = choose w 801 (\n -> (n - 400) % 4) jsonFraction

realBetween :: World -> Rational -> Rational -> IO Rational
realBetween w low high
  | low > high = throwIO (Fault "a choice from an empty range")
  | otherwise = choose w 17 (\n -> low + (high - low) * (n % 16)) (\answer -> jsonFraction answer >>= \x -> find (inRange low high) [x])

jsonFraction :: Json -> Maybe Rational
jsonFraction (JsonText text) | (p, '/' : q) <- break (== '/') text = (%) <$> readMaybe p <*> (readMaybe q >>= \d -> find (> 0) [d])
jsonFraction _ = Nothing

pick :: World -> [IO a] -> IO a
pick w options = between w 0 (toInteger (length options) - 1) >>= (options !!) . fromInteger

-- * The tree

data Status = Success | Running | Failure deriving (Eq)

data Memory = Forgetful | Remembering deriving (Eq)

data Kind = Sequence Memory | Selector Memory | ParallelAll Memory | ParallelOne | Inverter | Is Status Status | Repeat Integer | Retry Integer | Timeout Integer | OneShot [Status]

data Tree = Leaf String (World -> IO Status) | Node String Kind [Tree]

check :: (State -> Bool) -> World -> IO Status
check condition w = look w (\s -> pure (if condition s then Success else Failure))

-- | A node is told whether all its ancestors returned running in the last tick. It gives its
-- status, and adds those of the nodes that ran to a list.
type Ticker = Bool -> IO (Status, [(String, Status)] -> [(String, Status)])

plant :: World -> Tree -> IO Ticker
plant w (Leaf name act) = pure (\_ -> act w >>= \status -> pure (status, ((name, status) :)))
plant w (Node name kind subtrees) = do
  children <- mapM (plant w) subtrees
  lastRun <- newIORef (-1, Failure, [], 0)
  pure $ \ancestorsRan -> do
    now <- readIORef (tickOf w)
    (at, previous, results, countedBefore) <- readIORef lastRun
    let kept = ancestorsRan && at == now - 1 && previous == Running
        remembered memory = (if kept && memory == Remembering then map Just results else []) ++ repeat Nothing
        -- A child that is skipped counts as having returned the status that lets the others run.
        run skip (child, before) = if before == Just skip then pure (skip, id) else child kept
        inTurn _ [] = pure []
        inTurn goOn (child : rest) = run goOn child >>= \r -> (r :) <$> if fst r == goOn then inTurn goOn rest else pure []
    ran <- case kind of
      Sequence memory -> inTurn Success (zip children (remembered memory))
      Selector memory -> inTurn Failure (zip children (remembered memory))
      ParallelAll memory -> mapM (run Success) (zip children (remembered memory))
      OneShot latches | at >= 0 && previous `elem` latches -> pure [(previous, id)]
      _ -> mapM ($ kept) children
    let statuses = map fst ran
        counted = (if kept then countedBefore else 0) + count [last statuses == counts]
        counts = case kind of
          Retry _ -> Failure
          Timeout _ -> Running
          _ -> Success
        status = case (kind, last statuses) of
          (ParallelAll _, _) -> parallel (all (== Success) statuses)
          (ParallelOne, _) -> parallel (Success `elem` statuses)
          (Inverter, Success) -> Failure
          (Inverter, Failure) -> Success
          (Is old new, child) | child == old -> new
          (Repeat times, Success) | counted < times -> Running
          (Retry times, Failure) | counted < times -> Running
          (Timeout ticks, Running) | counted >= ticks -> Failure
          (_, child) -> child
        parallel enough
          | Failure `elem` statuses = Failure
          | otherwise = if enough then Success else Running
    counted `seq` status `seq` writeIORef lastRun (now, status, statuses, counted)
    pure (status, ((name, status) :) . foldr ((.) . snd) id ran)

-- * Runs

statusName :: Status -> String
statusName Success = "success"
statusName Running = "running"
statusName Failure = "failure"

-- | Checks the domains and prints a line.
report :: World -> String -> String -> IO [Variable]
report w heading rest = do
  current <- variables <$> readIORef (stateOf w)
  forM_ current $ \v -> unless (inDomain v) (throwIO (Fault (variableName v ++ " is " ++ shown v ++ ", outside its domain")))
  putStrLn (heading ++ ":" ++ concat [" " ++ variableName v ++ "=" ++ shown v | v <- current] ++ rest)
  pure current

runTick :: World -> Ticker -> IO ([Variable], [(String, String)])
runTick w root = do
  now <- atomicModifyIORef' (tickOf w) (\n -> (n + 1, n + 1))
  runs <- look w (pure . prerequisite)
  ran <- if not runs then pure [] else do
    beforeTree w
    (_, statuses) <- root True
    atomicModifyIORef' (delayed w) (\writes -> ([], reverse writes)) >>= sequence_
    afterTree w
    pure [(name, statusName status) | (name, status) <- statuses []]
  current <- report w ("tick " ++ show now) (" |" ++ concat [" " ++ name ++ "=" ++ status | (name, status) <- ran])
  pure (current, ran)

withRun :: Chooser -> (World -> Ticker -> [Variable] -> IO ()) -> IO ()
withRun first body = do
  w <- World <$> newIORef (define blank) <*> newIORef first <*> newIORef [] <*> newIORef 0
  let stopped what why = do
        now <- readIORef (tickOf w)
        failWith 1 (what ++ (if now == 0 then " at the start: " else " in tick " ++ show now ++ ": ") ++ why)
      explain (Fault why) = stopped "a fault" why
      explain (Departure why) = stopped "the model departs from the report" why
  handle explain $ do
    initialise w
    root <- plant w tree
    report w "start" "" >>= body w root

replay :: Json -> IO ()
replay run = withRun (Answers (items "initial_choices" run)) $ \w root start -> do
  let ticks = items "ticks" run
      compareWith old current = forM_ current $ \v ->
        when (maybe False (/= saved v) (old >>= field (variableName v))) $
          throwIO (Departure (variableName v ++ " is " ++ shown v ++ ", which the report does not have"))
      step before tick = do
        writeIORef (chooser w) (Answers (items "choices" tick))
        (current, ran) <- runTick w root
        compareWith (field "end" tick) current
        let changes = [(name, status) | Just (JsonObject pairs) <- [field "status" tick], (name, JsonText status) <- pairs]
            statuses = filter ((/= "invalid") . snd) changes ++ filter ((`notElem` map fst changes) . fst) before
        when (sort ran /= sort statuses) (throwIO (Departure "the nodes return other statuses"))
        pure statuses
  forM_ (take 1 ticks) (\tick -> compareWith (field "start" tick) start)
  _ <- foldM step [] ticks
  when (isJust (field "fault" run)) (throwIO (Departure "the fault no longer happens"))

-- * Reports

field :: String -> Json -> Maybe Json
field key (JsonObject pairs) = lookup key pairs
field _ _ = Nothing

items :: String -> Json -> [Json]
items key object = [item | Just (JsonList list) <- [field key object], item <- list]

parseJson :: String -> Maybe (Json, String)
parseJson input = case dropWhile isSpace input of
  '"' : rest -> (\(t, r) -> (JsonText t, r)) <$> text "" rest
  '[' : rest -> (\(vs, r) -> (JsonList vs, r)) <$> listOf ']' parseJson [] rest
  '{' : rest -> (\(ps, r) -> (JsonObject ps, r)) <$> listOf '}' pair [] rest
  rest -> case span (\c -> isAlphaNum c || c `elem` "+-.") rest of
    ("", _) -> Nothing
    (word, r) -> Just (JsonWord word, r)
  where
    text done ('"' : rest) = Just (reverse done, rest)
    text done ('\\' : 'u' : rest) | [(n, "")] <- readHex (take 4 rest) = text (chr n : done) (drop 4 rest)
    text done ('\\' : c : rest) = text (fromMaybe c (lookup c (zip "bfnrt" "\b\f\n\r\t")) : done) rest
    text done (c : rest) = text (c : done) rest
    text _ [] = Nothing
    pair rest = do
      (JsonText key, afterKey) <- parseJson rest
      ':' : afterColon <- Just (dropWhile isSpace afterKey)
      (\(v, r) -> ((key, v), r)) <$> parseJson afterColon

listOf :: Char -> (String -> Maybe (a, String)) -> [a] -> String -> Maybe ([a], String)
listOf close item done input = case dropWhile (\c -> isSpace c || c == ',') input of
  c : rest | c == close -> Just (reverse done, rest)
  rest -> item rest >>= \(v, r) -> listOf close item (v : done) r

counterexamples :: Maybe String -> Json -> [Json]
counterexamples spec document = mapMaybe (field "trace") (filter wanted results)
  where
    files = items "files" document
    ours file = length files == 1 || [source] == [reverse (takeWhile (`notElem` "/\\") (reverse path)) | Just (JsonText path) <- [field "file" file]]
    results = concat [mapMaybe (field "safety") [file] ++ items "specs" file | file <- files, ours file]
    wanted result = maybe True (\n -> JsonWord n == fromMaybe (JsonWord "safety") (field "index" result)) spec

replayFrom :: FilePath -> Maybe String -> IO ()
replayFrom path spec = do
  contents <- try (openFile path ReadMode >>= \file -> hSetEncoding file utf8 >> hGetContents file >>= evaluate . parseJson)
  case fmap (counterexamples spec . fst) <$> contents of
    Left problem -> failWith 2 (show (problem :: SomeException))
    Right (Just (run : _))
      | Just second <- field "second" run -> putStrLn "trace 1" >> replay run >> putStrLn "trace 2" >> replay second
      | otherwise -> replay run
    Right _ -> failWith 2 (path ++ " is not a report with such a counterexample")

failWith :: Int -> String -> IO a
failWith status message = hPutStrLn stderr message >> exitWith (ExitFailure status)

main :: IO ()
main = do
  mapM_ (`hSetEncoding` utf8) [stdout, stderr]
  let usage = failWith 2 "usage: [--seed S] [--ticks N] | --replay REPORT.json [--spec N|safety]"
      pairs (flag : value : rest) | flag `elem` ["--seed", "--ticks", "--replay", "--spec"] = ((flag, value) :) <$> pairs rest
      pairs rest = if null rest then pure [] else usage
  flags <- getArgs >>= pairs
  let number flag fallback = maybe usage pure (maybe (Just fallback) readMaybe (lookup flag flags))
  seed <- number "--seed" 1
  ticks <- number "--ticks" 20
  case lookup "--replay" flags of
    Just path -> replayFrom path (lookup "--spec" flags)
    Nothing -> withRun (Seed (fromInteger seed)) (\w root _ -> replicateM_ (fromInteger ticks) (runTick w root))
