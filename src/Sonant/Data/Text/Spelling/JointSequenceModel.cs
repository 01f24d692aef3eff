using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Execution;
using Sonant.IO;
using static System.FormattableString;
using static Sonant.IO.BinaryFields;

namespace Sonant.Text;

/// <summary>
/// An n-gram of <see cref="Graphone"/>s, which gives the joint probability of a spelling and a pronunciation. Words are read from
/// their last letter, since endings decide much of how the rest is said. Immutable.
/// </summary>
internal sealed class JointSequenceModel
{
    /// <summary>A word with more letters, or more phones, is not learned from or pronounced.</summary>
    public const int MaxWordLength = 60;

    public const int DefaultOrder = 7;

    private const int MaxHypotheses = 40, MinTrainingWords = 500;
    private const float ScoreBeam = 14;

    // By the n-gram's word; null for its sentence markers.
    private readonly Graphone?[] graphones;
    private readonly LanguageModel nGram;
    private readonly Dictionary<string, int[]> graphonesByLetter;

    private JointSequenceModel(Graphone?[] graphones, LanguageModel nGram)
    {
        (this.graphones, this.nGram) = (graphones, nGram);
        graphonesByLetter = Enumerable.Range(0, graphones.Length).Where(id => graphones[id] is not null)
            .GroupBy(id => graphones[id]!.Letter).ToDictionary(ids => ids.Key, ids => ids.ToArray());
    }

    public int Order => nGram.Order;

    public IEnumerable<Graphone> Graphones => graphones.OfType<Graphone>();

    public static JointSequenceModel Train(Lexicon lexicon, int order, Workers workers) =>
        CreateWeightedTrainer(lexicon, order, workers)((_, _) => 1);

    /// <summary>Pairs letters with phones, and returns what makes a model given how often each entry counts.</summary>
    public static Func<Func<string, Pronunciation, int>, JointSequenceModel> CreateWeightedTrainer(
        Lexicon lexicon, int order, Workers workers)
    {
        var spellings = new string[lexicon.Count][];
        workers.ForEach(spellings.Length, i => spellings[i] = LettersOf(lexicon.Words[i]));
        (string Word, Pronunciation Variant, string[] Letters)[] entries =
        [
            .. from word in Enumerable.Range(0, spellings.Length)
               where spellings[word].Length is > 0 and <= MaxWordLength
               from pronunciation in lexicon.VariantsOf(word)
               where pronunciation.Phones.Count <= MaxWordLength
               select (lexicon.Words[word], pronunciation, spellings[word]),
        ];
        var alignment = new GraphoneAligner(
            entries.Length > 0 ? [.. entries.Select(each => (each.Letters, (string[])each.Variant.Phones))]
            : throw new InputException("the lexicon", "it has no words that are spelled with letters", "give one that has"));
        Dictionary<int, string> names = [];
        string NameOf(int number) => names.GetValueOrDefault(number) ?? (names[number] = Invariant($"{number}"));
        string[][] backwards = [.. alignment.Align(workers).Select(path => Enumerable.Reverse(path).Select(NameOf).ToArray())];
        Graphone? Named(string name) =>
            int.TryParse(name, CultureInfo.InvariantCulture, out int number) ? alignment[number] : null;
        return countOf =>
        {
            LanguageModel nGram = LanguageModel.Estimate(
                backwards.Zip(alignment.KeptEntries, (path, i) => Enumerable.Repeat(path, countOf(entries[i].Word, entries[i].Variant)))
                    .SelectMany(copies => copies),
                order);
            return new([.. nGram.Vocabulary.Select(Named)], nGram);
        };
    }

    /// <summary>Null for a lexicon that is too small to learn from, or whose words are not spelled with an alphabet.</summary>
    public static JointSequenceModel? TryTrain(Lexicon? lexicon, Workers workers)
    {
        try
        {
            return lexicon?.Count >= MinTrainingWords ? Train(lexicon, DefaultOrder, workers) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    public static JointSequenceModel Read(BinaryReader reader)
    {
        Graphone[] listed = reader.ReadList(() => new Graphone(reader.ReadString(), reader.ReadList(reader.ReadString)));
        LanguageModel nGram = LanguageModel.Read(reader);
        Require(
            listed.Length == nGram.Vocabulary.Count && listed.All(each => each.Phones.All(Orthography.IsValidSymbol)),
            "the graphones do not match the n-gram");
        return new([.. listed.Select(each => each.Letter.Length > 0 ? each : null)], nGram);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(graphones, graphone =>
        {
            writer.Write(graphone?.Letter ?? "");
            writer.WriteList(graphone?.Phones ?? [], writer.Write);
        });
        nGram.Write(writer);
    }

    /// <summary>
    /// The likeliest first, each with its share of all that were found. There are none if the word has a letter that is unknown,
    /// even without its accents.
    /// </summary>
    public IEnumerable<Pronunciation> Pronounce(string word)
    {
        string[] letters = LettersOf(word);
        List<GraphoneHypothesis> paths = letters.Length <= MaxWordLength ? [new GraphoneHypothesis(nGram.StartState, 0, -1, null)] : [];
        foreach (string letter in Enumerable.Reverse(letters))
        {
            string bare = $"{letter.Normalize(NormalizationForm.FormD).EnumerateRunes().First()}";
            paths = ExtendHypotheses(paths, graphonesByLetter.GetValueOrDefault(letter) ?? graphonesByLetter.GetValueOrDefault(bare, []));
        }

        (string[] Phones, double Score)[] endings =
            [.. paths.Select(
                path => (PhonesOf(path).ToArray(), (double)path.Score + nGram.Score(path.State, nGram.SentenceEndId, out _)))];
        double best = endings.Select(each => each.Score).DefaultIfEmpty().Max();
        double total = endings.Sum(each => Math.Exp(each.Score - best));
        return endings.Where(each => each.Phones.Length > 0).GroupBy(each => string.Join(' ', each.Phones))
            .Select(same => new Pronunciation(
                same.First().Phones, Math.Clamp(same.Sum(each => Math.Exp(each.Score - best)) / total, 1e-6, 1)))
            .OrderByDescending(each => each.Probability);
    }

    private static string[] LettersOf(string word) => GraphemeSpeller.Spell(word) is [var spelled] ? [.. spelled.Phones] : [];

    // The best first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<GraphoneHypothesis> ExtendHypotheses(List<GraphoneHypothesis> paths, int[] candidateGraphones)
    {
        (List<GraphoneHypothesis> longer, float best) = ([], float.NegativeInfinity);
        foreach (GraphoneHypothesis path in paths)
        {
            foreach (int graphone in candidateGraphones)
            {
                float score = path.Score + nGram.Score(path.State, graphone, out int state);
                if (score > (best = Math.Max(best, score)) - ScoreBeam && (longer.Count < MaxHypotheses || score > longer[^1].Score))
                {
                    int place = longer.Count;
                    while (place > 0 && longer[place - 1].Score < score)
                    {
                        place--;
                    }

                    longer.Insert(place, new GraphoneHypothesis(state, score, graphone, path));
                    CollectionsMarshal.SetCount(longer, Math.Min(longer.Count, MaxHypotheses));
                }
            }
        }

        return longer;
    }

    private IEnumerable<string> PhonesOf(GraphoneHypothesis path) =>
        path.Suffix is { } after ? graphones[path.Graphone]!.Phones.Concat(PhonesOf(after)) : [];

    // The graphone of one letter, and the path of the letters after it in the word.
    private sealed record GraphoneHypothesis(int State, float Score, int Graphone, GraphoneHypothesis? Suffix);
}
