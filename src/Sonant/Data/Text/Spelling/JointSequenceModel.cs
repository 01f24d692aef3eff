using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Execution;
using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Text;

/// <summary>
/// A grapheme-to-phoneme (G2P) model: an n-gram of <see cref="Graphone"/>s, which gives the joint probability of a spelling and a
/// pronunciation. The n-gram runs from a word's last letter to its first, because endings decide much of how the rest is
/// pronounced. Immutable.
/// </summary>
internal sealed class JointSequenceModel
{
    /// <summary>A word with more letters is not trained on or pronounced. Training also skips one with more phones.</summary>
    public const int MaxWordLength = 60;

    public const int DefaultOrder = 7;

    private const int MinTrainingWords = 500;

    // After each letter, the search keeps this many hypotheses at most, and prunes with this beam in natural log units.
    private const int MaxHypotheses = 40;
    private const float ScoreBeam = 14;

    private const double PosteriorFloor = 1e-6;

    private readonly Graphone?[] graphones;
    private readonly LanguageModel nGram;
    private readonly Dictionary<string, int[]> graphonesByLetter;
    private readonly GraphemeSpeller speller;

    /// <param name="graphones">The graphone of each word id of the n-gram; null for the sentence markers.</param>
    /// <param name="nGram">The n-gram, estimated on reversed words.</param>
    public JointSequenceModel(Graphone?[] graphones, LanguageModel nGram)
    {
        this.graphones = graphones;
        this.nGram = nGram;
        graphonesByLetter = Enumerable.Range(0, graphones.Length)
            .Where(id => graphones[id] is not null)
            .GroupBy(id => graphones[id]!.Letter)
            .ToDictionary(ids => ids.Key, ids => ids.ToArray());
        speller = new GraphemeSpeller(alphabet: graphonesByLetter.Keys);
    }

    public int Order => nGram.Order;

    public IEnumerable<Graphone> Graphones => graphones.OfType<Graphone>();

    /// <summary>Trains a model in which every entry of the lexicon counts once.</summary>
    public static JointSequenceModel Train(Lexicon lexicon, int order, Workers workers) =>
        new JointSequenceTrainer(lexicon, order, workers).Estimate(countOf: (_, _) => 1);

    /// <summary>Trains a model, or returns null if the lexicon is too small or is not spelled with an alphabet.</summary>
    public static JointSequenceModel? TryTrain(Lexicon? lexicon, Workers workers)
    {
        if (lexicon is null || lexicon.Count < MinTrainingWords)
        {
            return null;
        }

        try
        {
            return Train(lexicon, DefaultOrder, workers);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Reads and validates what <see cref="Write"/> wrote.</summary>
    public static JointSequenceModel Read(BinaryReader reader)
    {
        Graphone[] stored = reader.ReadList(() => new Graphone(reader.ReadString(), reader.ReadList(reader.ReadString)));
        LanguageModel nGram = LanguageModel.Read(reader);
        bool phonesAreValid = stored.All(graphone => graphone.Phones.All(Orthography.IsValidSymbol));
        Require(stored.Length == nGram.Vocabulary.Count && phonesAreValid, "the graphones do not match the n-gram");
        return new JointSequenceModel([.. stored.Select(graphone => graphone.Letter.Length > 0 ? graphone : null)], nGram);
    }

    /// <summary>Writes the graphones, with an empty letter for each sentence marker, and then the n-gram.</summary>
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
    /// Finds the word's pronunciations by beam search. They come best first, each with its posterior among the hypotheses that
    /// survived. The result is empty if the model does not know one of the letters, even without its accents.
    /// </summary>
    public IEnumerable<Pronunciation> Pronounce(string word)
    {
        string[] letters = speller.LettersOf(word);
        if (letters.Length > MaxWordLength)
        {
            return [];
        }

        List<GraphoneHypothesis> hypotheses = [new(nGram.StartState, Score: 0, Graphone: -1, Suffix: null)];
        foreach (string letter in Enumerable.Reverse(letters))
        {
            hypotheses = ExtendHypotheses(hypotheses, GraphonesOfLetter(letter));
        }

        return RankPronunciations(hypotheses);
    }

    // An unknown letter falls back on its base letter without accents.
    private int[] GraphonesOfLetter(string letter)
    {
        if (graphonesByLetter.TryGetValue(letter, out int[]? ids))
        {
            return ids;
        }

        Rune baseLetter = Orthography.ToNfd(letter).EnumerateRunes().First();
        return graphonesByLetter.GetValueOrDefault(baseLetter.ToString(), []);
    }

    // Extends each hypothesis by each graphone of the next letter, and returns the survivors best first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<GraphoneHypothesis> ExtendHypotheses(List<GraphoneHypothesis> hypotheses, int[] candidateGraphones)
    {
        List<GraphoneHypothesis> extended = [];
        float bestScore = float.NegativeInfinity;
        foreach (GraphoneHypothesis hypothesis in hypotheses)
        {
            foreach (int graphone in candidateGraphones)
            {
                float score = hypothesis.Score + nGram.Score(hypothesis.State, graphone, out int nextState);
                bestScore = Math.Max(bestScore, score);
                if (score > bestScore - ScoreBeam && (extended.Count < MaxHypotheses || score > extended[^1].Score))
                {
                    int rank = extended.Count;
                    while (rank > 0 && extended[rank - 1].Score < score)
                    {
                        rank--;
                    }

                    extended.Insert(rank, new GraphoneHypothesis(nextState, score, graphone, hypothesis));
                    CollectionsMarshal.SetCount(extended, Math.Min(extended.Count, MaxHypotheses));
                }
            }
        }

        return extended;
    }

    // Adds the end marker's score to each hypothesis, and sums the posteriors of those that have the same phones.
    private IEnumerable<Pronunciation> RankPronunciations(List<GraphoneHypothesis> hypotheses)
    {
        double FinalScore(GraphoneHypothesis hypothesis) =>
            (double)hypothesis.Score + nGram.Score(hypothesis.State, nGram.SentenceEndId, out _);

        (string[] Phones, double Score)[] paths =
            [.. hypotheses.Select(hypothesis => (PhonesOf(hypothesis).ToArray(), FinalScore(hypothesis)))];
        double bestScore = paths.Select(path => path.Score).DefaultIfEmpty().Max();
        double Mass(IEnumerable<(string[] Phones, double Score)> group) => group.Sum(path => Math.Exp(path.Score - bestScore));

        double totalMass = Mass(paths);
        return paths
            .Where(path => path.Phones.Length > 0)
            .GroupBy(path => string.Join(' ', path.Phones))
            .Select(group => new Pronunciation(group.First().Phones, Math.Clamp(Mass(group) / totalMass, PosteriorFloor, 1)))
            .OrderByDescending(pronunciation => pronunciation.Probability);
    }

    private IEnumerable<string> PhonesOf(GraphoneHypothesis hypothesis) =>
        hypothesis.Suffix is { } suffix ? graphones[hypothesis.Graphone]!.Phones.Concat(PhonesOf(suffix)) : [];

    /// <summary>A graphone sequence for the letters from one position to the end of the word.</summary>
    /// <param name="State">The n-gram state after the sequence.</param>
    /// <param name="Score">The sequence's natural log probability.</param>
    /// <param name="Graphone">The graphone id of the letter at that position.</param>
    /// <param name="Suffix">The hypothesis for the later letters; null in the initial hypothesis, which has no letters.</param>
    private sealed record GraphoneHypothesis(int State, float Score, int Graphone, GraphoneHypothesis? Suffix);
}
