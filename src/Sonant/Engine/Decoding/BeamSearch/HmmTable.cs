using System.Runtime.Intrinsics;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A phone's HMM laid out for one vector update. Lane 0 is the way in, and lanes 1 to 3 are the states.</summary>
/// <param name="LogLoop">The log probability of staying in each lane.</param>
/// <param name="LogAdvance">The log probability of arriving in each lane from the one before.</param>
/// <param name="FirstState">The tied state of lane 1.</param>
/// <param name="SecondState">The tied state of lane 2; a shorter HMM repeats its last.</param>
/// <param name="ThirdState">The tied state of lane 3.</param>
/// <param name="LogExit">The log probability of leaving the last state.</param>
internal readonly record struct PackedHmm(
    Vector128<float> LogLoop, Vector128<float> LogAdvance, int FirstState, int SecondState, int ThirdState, float LogExit);

/// <summary>The following phones, marked in <paramref name="Allows"/>, before which a phone has one and the same HMM.</summary>
internal sealed record RightContextGroup(int Id, int Hmm, bool[] Allows)
{
    public int[] Phones { get; } = [.. Enumerable.Range(0, Allows.Length).Where(phone => Allows[phone])];
}

/// <summary>A phone after a given neighbour.</summary>
/// <param name="HmmByNextPhone">Its HMM before each phone of the same word.</param>
/// <param name="CrossWordGroups">The phones that may begin the next word, grouped by the HMM that they give it.</param>
internal sealed record FanOut(int[] HmmByNextPhone, RightContextGroup[] CrossWordGroups);

/// <summary>Numbers the distinct HMMs that phones have in context, as a search meets them. Not thread-safe.</summary>
/// <param name="hmms">The model's HMMs.</param>
/// <param name="wordsArePhones">True when the search's words are phones, so that any pair of them may or may not be in one
/// word.</param>
internal sealed class HmmTable(HmmSet hmms, bool wordsArePhones = false)
{
    private readonly StructList<PackedHmm> packed = new();
    private readonly Dictionary<(int, int, int), int> hmmByStates = [];
    private readonly Dictionary<(int Hmm, string Followers), RightContextGroup> groupsByContent = [];
    private readonly List<RightContextGroup> groups = [];
    private readonly FanOut?[] fanOuts = new FanOut?[Neighbour.CountFor(hmms.Phones.Count) * hmms.Phones.Count];
    private readonly bool[] dependsOnContext = [.. Enumerable.Range(0, hmms.Phones.Count).Select(hmms.Tree.DependsOnContext)];

    public ReadOnlySpan<PackedHmm> Hmms => packed.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    public int PhoneCount => dependsOnContext.Length;

    public int StateCount => hmms.Tree.StateCount;

    /// <summary>The tied states with which some phone begins.</summary>
    public int[] EntryStates { get; } =
        [.. Enumerable.Range(0, hmms.Phones.Count).SelectMany(phone => hmms.Tree.StatesAt(phone, 0))];

    public RightContextGroup GroupById(int id) => groups[id];

    /// <summary>Silence stands in for any left neighbour of a phone that ignores them.</summary>
    public int EffectiveLeftContext(int left, int phone) => dependsOnContext[phone] ? left : PhoneSet.Silence;

    public FanOut FanOutOf(int left, int phone, bool startsWord)
    {
        left = Neighbour.Of(EffectiveLeftContext(left, phone), startsWord);
        return fanOuts[(left * dependsOnContext.Length) + phone] ??= BuildFanOut(left, phone);
    }

    private FanOut BuildFanOut(int left, int phone)
    {
        int[] HmmsBefore(int after, bool endsWord) =>
            [.. Enumerable.Range(0, dependsOnContext.Length).Select(right =>
                GetOrAddHmm(after, phone, Neighbour.Of(right, endsWord || right == PhoneSet.Silence)))];

        int inner = Neighbour.Of(Neighbour.PhoneOf(left), left == Neighbour.Pause);
        int[][] endings = wordsArePhones
            ? [HmmsBefore(left, true), HmmsBefore(left, false), HmmsBefore(inner, true), HmmsBefore(inner, false)]
            : [HmmsBefore(left, true)];
        bool[] Followers(int hmm)
        {
            var allows = new bool[dependsOnContext.Length];
            foreach (int[] ending in endings)
            {
                for (int right = 0; right < allows.Length; right++)
                {
                    allows[right] |= ending[right] == hmm;
                }
            }

            return allows;
        }

        return new FanOut(
            HmmsBefore(left, false),
            [.. endings.SelectMany(each => each).Distinct().Select(hmm => GetOrAddGroup(hmm, Followers(hmm)))]);
    }

    private RightContextGroup GetOrAddGroup(int hmm, bool[] allows)
    {
        (int, string) key = (hmm, new string(Array.ConvertAll(allows, allowed => allowed ? '1' : '0')));
        if (!groupsByContent.TryGetValue(key, out RightContextGroup? group))
        {
            groups.Add(groupsByContent[key] = group = new RightContextGroup(groups.Count, hmm, allows));
        }

        return group;
    }

    private int GetOrAddHmm(int left, int phone, int right)
    {
        int length = hmms.StatesPerPhone;
        int StateAt(int position) => hmms.Tree.StateOf(left, phone, right, Math.Min(position, length - 1));
        (int first, int second, int third) = (StateAt(0), StateAt(1), StateAt(2));
        if (!hmmByStates.TryGetValue((first, second, third), out int number))
        {
            const float Never = LogDomain.Zero;
            hmmByStates[(first, second, third)] = number = packed.Add(new PackedHmm(
                Vector128.Create(Never, hmms.LogLoop[first], hmms.LogLoop[second], hmms.LogLoop[third]),
                Vector128.Create(Never, 0, length > 1 ? hmms.LogExit[first] : Never, length > 2 ? hmms.LogExit[second] : Never),
                first, second, third, hmms.LogExit[third]));
        }

        return number;
    }
}
