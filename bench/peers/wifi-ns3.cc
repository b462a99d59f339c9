// 802.11a DCF in one collision domain, as an outside reference for Lanwright.
// n senders and one silent receiver, ad hoc, no QoS, constant rate, packet sockets, no trace files.
//
//   g++ -O2 -std=c++17 wifi-ns3.cc -o wifi-ns3 -lns3-wifi -lns3-mobility -lns3-propagation -lns3-network -lns3-core
//
// Delay runs from the call that enqueues a frame to the last bit of its successful DATA frame at the
// receiver; the SIFS and ACK after it are not included. A saturated station enqueues a frame at the
// moment its last one is acknowledged or dropped. Intervals are 95%, from 20 batches of equal time.
// The last figure, n, counts all delivered frames, those of the warm-up included.
#include "ns3/core-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/socket.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <unordered_map>
#include <vector>

using namespace ns3;

namespace
{
constexpr int BATCHES = 20;
constexpr double STUDENT = 2.093;

uint32_t stations = 10, payload = 1500, attempts = 7, rate = 54, control = 6;
double load = 0, duration = 10, warmup = 1, radius = 0.001;
bool rts = false, timeline = false;

std::vector<Ptr<Socket>> sockets;
std::vector<Ptr<ExponentialRandomVariable>> gaps;
std::unordered_map<uint64_t, Time> born;
std::vector<double> delays;
double frames[BATCHES], delaySum[BATCHES];
uint64_t everDelivered, dropped, failed;

bool
Measuring()
{
    return Simulator::Now().GetSeconds() >= warmup;
}

void
Enqueue(uint32_t i)
{
    Ptr<Packet> p = Create<Packet>(payload);
    born[p->GetUid()] = Simulator::Now();
    NS_ABORT_IF(sockets[i]->Send(p) < 0);
}

void
Arrive(uint32_t i)
{
    Enqueue(i);
    Simulator::Schedule(Seconds(gaps[i]->GetValue()), &Arrive, i);
}

void
Acked(uint32_t i, Ptr<const WifiMpdu>)
{
    if (load == 0)
        Enqueue(i);
}

void
Dropped(uint32_t i, WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    NS_ABORT_MSG_IF(reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT, "the queue dropped a frame");
    born.erase(mpdu->GetPacket()->GetUid());
    dropped += Measuring();
    if (load == 0)
        Enqueue(i);
}

void
Failed(Mac48Address)
{
    failed += Measuring();
}

void
Receive(Ptr<Socket> socket)
{
    while (Ptr<Packet> p = socket->Recv())
    {
        double delay = (Simulator::Now() - born.at(p->GetUid())).GetSeconds();
        born.erase(p->GetUid());
        everDelivered++;
        if (!Measuring())
            continue;
        int b = std::min<int>(BATCHES - 1, (Simulator::Now().GetSeconds() - warmup) / duration * BATCHES);
        frames[b]++;
        delaySum[b] += delay;
        delays.push_back(delay);
    }
}

void
Show(uint32_t i, WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    Ptr<const WifiPsdu> psdu = psdus.begin()->second;
    std::printf("%.3f us  node %u  %s  %u B  %s  %ld us\n",
                Simulator::Now().GetNanoSeconds() / 1e3, i, psdu->GetHeader(0).GetTypeString(), psdu->GetSize(),
                vector.GetMode().GetUniqueName().c_str(),
                WifiPhy::CalculateTxDuration(psdus, vector, WIFI_PHY_BAND_5GHZ).GetMicroSeconds());
}

StringValue
Mode(uint32_t mbps)
{
    return StringValue("OfdmRate" + std::to_string(mbps) + "Mbps");
}
} // namespace

int
main(int argc, char* argv[])
{
    CommandLine cmd;
    cmd.AddValue("n", "Sending stations", stations);
    cmd.AddValue("load", "Total Poisson payload in Mb/s; 0 saturates", load);
    cmd.AddValue("payload", "Bytes above LLC/SNAP", payload);
    cmd.AddValue("rts", "Use RTS/CTS", rts);
    cmd.AddValue("duration", "Measured seconds", duration);
    cmd.AddValue("warmup", "Discarded seconds", warmup);
    cmd.AddValue("rate", "DATA rate in Mb/s", rate);
    cmd.AddValue("control", "RTS rate in Mb/s", control);
    cmd.AddValue("attempts", "Attempts for a frame without RTS", attempts);
    cmd.AddValue("radius", "Metres from the receiver to each sender", radius);
    cmd.AddValue("timeline", "Print every transmission", timeline);
    cmd.Parse(argc, argv);

    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("100000000p"));
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(2 * (warmup + duration))));

    NodeContainer nodes(stations + 1);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", Mode(rate), "ControlMode", Mode(control),
                                 "RtsCtsThreshold", UintegerValue(rts ? 0 : 65535), "MaxSsrc", UintegerValue(attempts));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(false));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    Ptr<ListPositionAllocator> places = CreateObject<ListPositionAllocator>();
    for (uint32_t i = 0; i < stations; i++)
        places->Add(Vector(radius * std::cos(2 * M_PI * i / stations), radius * std::sin(2 * M_PI * i / stations), 0));
    places->Add(Vector(0, 0, 0));
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);
    PacketSocketHelper().Install(nodes);

    PacketSocketAddress to;
    to.SetSingleDevice(0);
    to.SetPhysicalAddress(devices.Get(stations)->GetAddress());
    to.SetProtocol(1);
    Ptr<Socket> sink = Socket::CreateSocket(nodes.Get(stations), PacketSocketFactory::GetTypeId());
    sink->Bind(to);
    sink->SetRecvCallback(MakeCallback(&Receive));

    for (uint32_t i = 0; i <= stations; i++)
    {
        Ptr<WifiNetDevice> device = DynamicCast<WifiNetDevice>(devices.Get(i));
        if (timeline)
            device->GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin", MakeBoundCallback(&Show, i));
        if (i == stations)
            break;
        device->GetMac()->TraceConnectWithoutContext("AckedMpdu", MakeBoundCallback(&Acked, i));
        device->GetMac()->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&Dropped, i));
        for (const char* name : {"MacTxDataFailed", "MacTxRtsFailed"})
            device->GetRemoteStationManager()->TraceConnectWithoutContext(name, MakeCallback(&Failed));

        sockets.push_back(Socket::CreateSocket(nodes.Get(i), PacketSocketFactory::GetTypeId()));
        sockets[i]->Bind();
        sockets[i]->Connect(to);
        if (load == 0)
        {
            Simulator::ScheduleWithContext(i, MicroSeconds(1 + 100 * i), &Enqueue, i);
            continue;
        }
        gaps.push_back(CreateObject<ExponentialRandomVariable>());
        gaps[i]->SetAttribute("Mean", DoubleValue(8.0 * payload * stations / (load * 1e6)));
        Simulator::ScheduleWithContext(i, Seconds(gaps[i]->GetValue()), &Arrive, i);
    }

    Simulator::Stop(Seconds(warmup + duration));
    std::clock_t start = std::clock();
    Simulator::Run();
    double cpu = double(std::clock() - start) / CLOCKS_PER_SEC;

    double total = delays.size(), mean = 0, frameSquares = 0, delaySquares = 0;
    if (total > 0)
    {
        for (int b = 0; b < BATCHES; b++)
            mean += delaySum[b] / total;
        for (int b = 0; b < BATCHES; b++)
        {
            frameSquares += std::pow(frames[b] - total / BATCHES, 2);
            delaySquares += std::pow(delaySum[b] - mean * frames[b], 2);
        }
        double scale = STUDENT * std::sqrt(BATCHES / (BATCHES - 1.0)), mbps = 8e-6 * payload / duration;
        std::sort(delays.begin(), delays.end());
        std::printf("stations=%u load=%g payload=%u rate=%u rts=%d control=%u attempts=%u radius=%g T=%g | Mb/s %.3f +- %.3f | "
                    "delay_us %.1f +- %.1f min %.1f p50 %.1f p99 %.1f | delivered %.0f dropped %lu p_coll %.4f | "
                    "cpu_s %.2f frames/cpu_s %.0f n=%lu\n",
                    stations, load, payload, rate, rts, control, attempts, radius, duration, total * mbps,
                    scale * std::sqrt(frameSquares) * mbps, mean * 1e6, scale * std::sqrt(delaySquares) / total * 1e6,
                    delays[0] * 1e6, delays[total / 2] * 1e6, delays[0.99 * total] * 1e6, total, dropped,
                    failed / (failed + total), cpu, everDelivered / cpu, everDelivered);
    }
    sockets.clear();
    Simulator::Destroy();
}
