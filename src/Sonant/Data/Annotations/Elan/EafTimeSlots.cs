using System.Xml.Linq;

namespace Sonant.Annotations;

/// <summary>The times of an ELAN document's slots, in milliseconds. A slot without a time gets one by interpolation.</summary>
internal sealed class EafTimeSlots
{
    // The spacing of the unaligned slots that no aligned slot follows.
    private const double TrailingStepMilliseconds = 1000;

    private readonly EafXml xml;
    private readonly Dictionary<string, XElement> slotById;
    private readonly Dictionary<XElement, double> timeBySlot = [];
    private readonly Dictionary<XElement, double> estimateByOrder = [];

    public EafTimeSlots(EafXml xml, XElement root)
    {
        this.xml = xml;
        XElement[] slots = [.. root.Elements("TIME_ORDER").Elements("TIME_SLOT")];
        slotById = xml.IndexBy(slots, "TIME_SLOT_ID");
        List<XElement> unaligned = [];
        double previous = 0;
        foreach (XElement slot in slots)
        {
            // Some programs write -1 for a slot that has no time.
            if (xml.Milliseconds(slot, "TIME_VALUE") is { } time and >= 0)
            {
                Interpolate(unaligned, previous, time, estimateByOrder);
                unaligned.Clear();
                timeBySlot[slot] = time;
                previous = time;
            }
            else
            {
                unaligned.Add(slot);
            }
        }

        Interpolate(unaligned, previous, previous + ((unaligned.Count + 1) * TrailingStepMilliseconds), estimateByOrder);
    }

    /// <summary>
    /// Times the unaligned slots of a tier's alignable annotations. Annotations that are chained by such slots share the time
    /// between the chain's ends evenly. A parent tier must come before its dependents, whose chains end at its slots.
    /// </summary>
    public void InterpolateTier(IReadOnlyList<XElement> annotations)
    {
        var endByStart = new Dictionary<XElement, XElement>();
        foreach (XElement annotation in annotations)
        {
            endByStart.TryAdd(StartSlotOf(annotation), EndSlotOf(annotation));
        }

        foreach (XElement first in annotations.Select(StartSlotOf).Where(timeBySlot.ContainsKey))
        {
            List<XElement> chain = [];
            endByStart.Remove(first, out XElement? slot);
            while (slot is not null && !timeBySlot.ContainsKey(slot))
            {
                chain.Add(slot);
                endByStart.Remove(slot, out slot);
            }

            if (slot is not null)
            {
                Interpolate(chain, timeBySlot[first], timeBySlot[slot], timeBySlot);
            }
        }

        // A slot outside any chain is placed between its neighbours in the document's list of slots.
        foreach (XElement slot in annotations.Select(StartSlotOf).Concat(annotations.Select(EndSlotOf)))
        {
            timeBySlot.TryAdd(slot, estimateByOrder.GetValueOrDefault(slot));
        }
    }

    /// <summary>The times of an alignable annotation whose tier has been through <see cref="InterpolateTier"/>.</summary>
    public (double Start, double End) SpanOf(XElement annotation)
    {
        XElement startSlot = StartSlotOf(annotation);
        XElement endSlot = EndSlotOf(annotation);
        double start = timeBySlot[startSlot];
        double end = timeBySlot[endSlot];
        bool isEstimated = estimateByOrder.ContainsKey(startSlot) || estimateByOrder.ContainsKey(endSlot);
        if (end < start && !isEstimated)
        {
            throw xml.CreateError(annotation, "the annotation ends before its start");
        }

        return (Math.Min(start, end), Math.Max(start, end));
    }

    private static void Interpolate(List<XElement> slots, double start, double end, Dictionary<XElement, double> times)
    {
        foreach ((int index, XElement slot) in slots.Index())
        {
            times[slot] = start + ((end - start) * (index + 1) / (slots.Count + 1));
        }
    }

    private XElement StartSlotOf(XElement annotation) => xml.Follow(annotation, "TIME_SLOT_REF1", slotById);

    private XElement EndSlotOf(XElement annotation) => xml.Follow(annotation, "TIME_SLOT_REF2", slotById);
}
