using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The sampler of Lee and Glass (2012), on one thread. It visits each candidate boundary and draws it with the units on its two
/// sides (eq. 6 and 7), and then each segment's unit (eq. 1 and 2). The weights are integrated out. A new unit is one drawn from
/// the prior, unless one has just lost its last segment (Neal 2000, algorithm 8).
/// </summary>
internal sealed class SingleSiteSampler(UnitChain chain, UnitDraw draw, int components, Random random)
{
    private readonly List<Unit> units = draw.Units;
    private readonly List<int> counts = draw.Counts;
    private readonly Matrix features = new(0, 0);

    // Of the current utterance.
    private readonly Dictionary<int, SegmentOdds> odds = [];
    private List<AlignedPhone> segments = [];
    private Cues cues = new([], []);

    /// <summary>Draws every alignment anew, and returns the model that they refer to.</summary>
    public AcousticModel Sweep(AcousticModel model)
    {
        foreach (TrainingUtterance utterance in chain.Set.Utterances)
        {
            chain.Workers.ThrowIfCancelled();
            utterance.Project(model.FrontEnd.Projection, features.Reshape(utterance.Frames, model.Scorer.Dimension).Values);
            (segments, cues) = ([.. utterance.Alignment!.Phones], chain.CuesOf(utterance));
            odds.Clear();
            for (int frame = 1; frame < utterance.Frames; frame++)
            {
                Visit(frame);
            }

            for (int index = 0; index < segments.Count; index++)
            {
                Redraw(index, 1, null);
            }

            utterance.Alignment = new Alignment(
                [.. segments], [.. segments.SelectMany(each => OddsOf(each.Phone).SampleStates(each.Start, each.End, random))]);
        }

        return Unit.Into(model, units);
    }

    private void Visit(int frame)
    {
        if (cues.Boundaries[frame] > BoundaryPrior.Barred)
        {
            int index = segments.FindIndex(segment => segment.End >= frame);
            Redraw(index, segments[index].End == frame ? 2 : 1, frame);
        }
    }

    // Replaces these segments by one, or by two that meet at the cut.
    private void Redraw(int index, int count, int? cut)
    {
        (int start, int end) = (segments[index].Start, segments[index + count - 1].End);
        int[] removed = [.. segments.GetRange(index, count).Select(segment => segment.Phone)];
        Array.ForEach(removed, unit => counts[unit]--);
        segments.RemoveRange(index, count);

        int[] used = [.. Enumerable.Range(0, units.Count).Where(unit => counts[unit] > 0)];
        int[] fresh = Fresh([.. removed.Distinct().Where(unit => counts[unit] == 0)], cut is null ? 1 : 2, start, end);
        int[] options = [.. used, .. fresh.Take(1)];
        float[] whole = Weigh(options, start, end);
        if (cut is not int middle || middle - start < Unit.States || end - middle < Unit.States)
        {
            Place(index, options[random.ChooseByLog(whole)], start, end);
        }
        else
        {
            DrawOneOrTwo(index, (start, middle, end), used, fresh, whole);
        }

        // The odds of a unit from the prior cover only this stretch.
        Array.ForEach(fresh, unit => odds.Remove(unit));
    }

    // The second segment's odds depend on the first's unit, which then has one more segment. If that unit is new, the second may
    // have it too, or another new one.
    private void DrawOneOrTwo(int index, (int Start, int Middle, int End) frames, int[] used, int[] fresh, float[] whole)
    {
        (int start, int middle, int end) = frames;
        (int[] options, int[] another) = ([.. used, .. fresh.Take(1)], [.. fresh.Skip(1)]);
        float[] second = Weigh(options, middle, end, 1);
        float afterOld = second.Aggregate(LogDomain.Add);
        float afterNew = Weigh([.. used, .. another], middle, end, 1).Aggregate(LogDomain.Zero, LogDomain.Add);
        float Rest(int i) => LogDomain.Add(i < used.Length ? afterOld : afterNew, second[i] - MathF.Log(CountOf(options[i])));
        IEnumerable<float> divided =
            Weigh(options, start, middle).Select((first, i) => first + Rest(i) + cues.Boundaries[middle]);
        int choice = random.ChooseByLog([.. whole, .. divided]), unit = options[choice % options.Length];
        if (choice < options.Length)
        {
            Place(index, unit, start, end);
            return;
        }

        options = [.. options, .. counts[unit] > 0 ? [] : another];
        Place(index, unit, start, middle);
        Place(index + 1, options[random.ChooseByLog(Weigh(options, middle, end))], middle, end);
    }

    // Units without segments: first those that were just emptied, then draws from the prior, as far as there is room.
    private int[] Fresh(List<int> emptied, int wanted, int start, int end)
    {
        for (int unit = PhoneSet.FirstSpoken; emptied.Count < wanted && unit < Unit.Most; unit++)
        {
            if (unit == units.Count)
            {
                units.Add(units[^1]);
                counts.Add(0);
            }

            if (counts[unit] == 0 && !emptied.Contains(unit))
            {
                units[unit] = draw.Prior.Draw(components, random);
                odds[unit] = new SegmentOdds(units[unit], features, start, end);
                emptied.Add(unit);
            }
        }

        return [.. emptied];
    }

    // The log probability of each unit and the frames, after so many more segments than there now are.
    private float[] Weigh(int[] options, int start, int end, int later = 0)
    {
        float total = counts.Sum() + later + (float)chain.Concentration;
        return Array.ConvertAll(options, unit => MathF.Log(CountOf(unit) / total) + OddsOf(unit).LogLikelihood(start, end));
    }

    private float CountOf(int unit) => counts[unit] > 0 ? counts[unit] : (float)chain.Concentration;

    private void Place(int index, int unit, int start, int end)
    {
        segments.Insert(index, new AlignedPhone(unit, -1, start, end));
        counts[unit]++;
    }

    private SegmentOdds OddsOf(int unit) => odds.TryGetValue(unit, out SegmentOdds? known)
        ? known
        : odds[unit] = new SegmentOdds(units[unit], features, 0, features.Rows, unit == PhoneSet.Silence ? cues.IsQuiet : null);
}
